//! A program that calls with an API key.

use std::time::Duration;

use super::Admin;
use crate::app::shared::state::App;
use crate::app::shared::transaction::{By, Call};
use crate::crypto::Digest;
use crate::domain::{ApiKeySecret, Client, KeyScope, Name, Refusal};
use crate::error::Result;
use crate::store::api_keys;

const TIME_BETWEEN_NOTED_USES: Duration = Duration::from_mins(1);

/// A key that was alive a moment ago, and has the scope that was asked of it.
pub struct KeyHolder {
    name: Name,
    hash: Digest,
    may_write: bool,
}

impl KeyHolder {
    pub fn check(app: &App, secret: &ApiKeySecret, scope: KeyScope) -> Result<Self> {
        let (hash, now) = (Digest::of(secret.expose()), app.now());
        let key =
            app.store.read(|db| api_keys::live(db, hash, now))?.ok_or(Refusal::InvalidToken)?;
        if key.last_used_at.is_none_or(|at| !(at..at + TIME_BETWEEN_NOTED_USES).contains(&now)) {
            app.store.write_later(move |db| api_keys::note_use(db, hash, now));
        }
        if !key.scopes.has(scope) {
            return Err(Refusal::OutOfScope.into());
        }
        Ok(Self { name: key.name, hash, may_write: scope == KeyScope::WriteUsers })
    }
}

impl<'a> Admin<'a> {
    pub fn of_key(
        app: &'a App,
        KeyHolder { name, hash, may_write }: KeyHolder,
        client: Client,
    ) -> Self {
        Self { call: Call { app, client, by: By::ApiKey { name, hash, may_write } } }
    }
}
