//! Moving users out.

use std::fs::File;

use super::Operator;
use crate::app::shared::{fields, log};
use crate::crypto::{Sealed, hash_format};
use crate::domain::{Event, PasswordHash, User};
use crate::error::{Error, Result};
use crate::store::{Db, factors, identities, passkeys, users};
use crate::transfer::export::{Exported, Secrets};
use crate::transfer::ownership;

impl Operator<'_> {
    /// Gives `write` each user, oldest first, as they all stood at one moment.
    pub async fn export<E: From<Error>>(
        &self,
        with_secrets: bool,
        mut write: impl FnMut(&Exported) -> Result<(), E>,
    ) -> Result<(), E> {
        let detail = if with_secrets { "with secrets" } else { "without secrets" };
        self.call
            .transact(move |tx| log::write(tx, Event::UsersExported, None, Some(detail)))
            .await?;
        self.call.app.store.read(|db| {
            Ok(users::each_with_secrets(db, |mut user, hash, totp| {
                // An import would take a yes to earlier words for one to today's.
                for field in fields::missing(db, &self.call.app.settings().fields, &user)? {
                    user.fields.remove(&field.name);
                }
                let secrets =
                    with_secrets.then(|| self.secrets_of(db, &user, hash, totp)).transpose()?;

                let (language, ownership) = (user.language.to_string(), ownership::written(&user));
                write(&Exported { user, language, secrets, ownership })
            }))
        })?
    }

    /// An empty file with no name, if there is a place with room for an export.
    pub fn scratch_file(&self) -> Option<File> {
        tempfile::tempfile_in(self.call.app.dir.scratch_place().ok()?).ok()
    }

    fn secrets_of(
        &self,
        db: &Db,
        user: &User,
        hash: Option<PasswordHash>,
        totp: Option<Sealed>,
    ) -> Result<Secrets> {
        let key = &self.call.app.core.key;
        let hash = hash.map(|stored| key.open_password_hash(user.id, stored)).transpose()?;
        let (password_hash, is_cut) = hash.as_ref().map(hash_format::release).unzip();
        let totp = totp.map(|sealed| key.open_totp_secret(user.id, &sealed)).transpose()?;
        let codes = if totp.is_some() { factors::recovery_codes(db, user.id)? } else { Vec::new() };
        Ok(Secrets {
            password_hash,
            password_cut: is_cut == Some(true),
            totp_secret: totp.map(|secret| secret.expose().to_owned()),
            passkeys: passkeys::of_user(db, user.id)?,
            identities: identities::of_user(db, user.id)?,
            recovery_code_hashes: codes
                .iter()
                .map(|code| code.to_hex())
                .collect::<Vec<_>>()
                .join(" "),
        })
    }
}
