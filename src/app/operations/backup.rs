//! Backing up a shop, and bringing one back.

use std::path::{Path, PathBuf};

use super::Operator;
use crate::app::shared::log;
use crate::app::shared::state::{add_id_token_key, add_signing_key};
use crate::clock::Clock;
use crate::config::SettingsPlan;
use crate::crypto::id_token::NewKey;
use crate::data_dir::{self, DataDir, IfMissing, archive};
use crate::domain::{ApiKey, Client, ClientApp, Event, Webhook};
use crate::error::Result;
use crate::store::audit::{self, NewEntry};
use crate::store::schema::MIGRATIONS;
use crate::store::{api_keys, clients, endings, invitations, webhooks};
use crate::store::{events, keys, links, mailed_codes, outbox};

impl Operator<'_> {
    pub async fn backup(&self, target: &Path) -> Result<()> {
        archive::write(&self.call.app.dir, target, self.call.app.now(), MIGRATIONS.len())?;
        let detail = target.display().to_string();
        let noted = self
            .call
            .transact(move |tx| log::write(tx, Event::BackupWritten, None, Some(&detail)))
            .await;
        // A full disk is a good moment for a backup, and must not make a sound one look failed.
        noted.or_else(|error| {
            tracing::warn!("the backup is complete, but is not in the audit log: {error}");
            Ok(())
        })
    }
}

/// A file that was a sound backup when it was read, and what restoring it does to the settings.
pub struct CheckedBackup<'a> {
    path: &'a Path,
    pub created_at: String,
    pub settings: SettingsPlan,
}

pub fn check_backup<'a>(path: &'a Path, data_dir: &Path) -> Result<CheckedBackup<'a>> {
    let (manifest, settings) = archive::verify(path)?;
    let settings = SettingsPlan::new(data_dir::settings_in(data_dir)?.as_deref(), &settings)?;
    Ok(CheckedBackup { path, created_at: manifest.created_at, settings })
}

pub struct Restored {
    /// Where the directory's former contents are kept, if it had any.
    pub replaced: Option<PathBuf>,
    /// These three may have been removed, or had their secrets replaced, since the backup.
    pub api_keys: Vec<ApiKey>,
    pub clients: Vec<ClientApp>,
    pub webhooks: Vec<Webhook>,
}

pub fn restore(data_dir: &Path, backup: &CheckedBackup, clock: &Clock) -> Result<Restored> {
    let (detail, now) = (format!("written {}", backup.created_at), clock.now());
    let mut programs = Default::default();
    let replaced = DataDir::enter(data_dir, IfMissing::Create)?.restore(
        backup.path,
        now,
        backup.settings.file.as_deref().map(String::as_str),
        |db, master| {
            // Whatever was revoked, spent or retired since the backup must not come back with it.
            endings::end_everyones(db, now)?;
            links::delete_everyones(db)?;
            invitations::expire(db, None, now)?;
            mailed_codes::delete_all(db)?;
            outbox::delete_all(db)?;
            events::start_afresh(db, now)?;
            keys::ACCESS_TOKENS.delete_all(db)?;
            add_signing_key(db, master, now)?;
            if !keys::ID_TOKENS.is_empty(db)? {
                keys::ID_TOKENS.delete_all(db)?;
                add_id_token_key(db, master, &NewKey::generate()?, now)?;
            }
            programs = (api_keys::all(db)?, clients::all(db)?, webhooks::all(db)?);
            audit::insert(
                db,
                &NewEntry {
                    at: now,
                    event: Event::BackupRestored,
                    actor: "operator",
                    actor_email: None,
                    user: None,
                    client: &Client::default(),
                    detail: Some(&detail),
                },
            )
            .map(drop)
        },
    )?;
    let (api_keys, clients, webhooks) = programs;
    Ok(Restored { replaced, api_keys, clients, webhooks })
}
