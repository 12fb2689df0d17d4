//! Making, replacing and removing API keys.

use std::time::Duration;

use super::{Integrations, require_found};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, random};
use crate::domain::{ApiKey, ApiKeySecret, Event, KeyScope, Name, Set};
use crate::error::{Error, Result};
use crate::store::{api_keys, invitations};

impl Integrations<'_> {
    pub fn api_keys(&self) -> Result<Vec<ApiKey>> {
        self.call.app.store.read(api_keys::all)
    }

    pub async fn add_api_key(
        &self,
        name: Name,
        scopes: Set<KeyScope>,
        lifetime: Option<Duration>,
    ) -> Result<(ApiKey, ApiKeySecret)> {
        self.call
            .transact(move |tx| {
                let key = ApiKey {
                    id: random::id(tx.now)?,
                    name,
                    scopes,
                    created_at: tx.now,
                    expires_at: lifetime.map(|lifetime| tx.now + lifetime),
                    last_used_at: None,
                };
                let (secret, hash) = new_secret()?;
                if !api_keys::insert(tx.db, &key, hash)? {
                    return Err(Error::fault(
                        "an API key has this name; choose another, or replace its secret with `jocoso api-key rotate NAME`",
                    ));
                }
                record(tx, Event::ApiKeyAdded, &key).map(|()| (key, secret))
            })
            .await
    }

    /// The old secret stops working at once. The new one lasts as long as the old one was to.
    pub async fn rotate_api_key(&self, old: ApiKey) -> Result<(ApiKey, ApiKeySecret)> {
        self.call
            .transact(move |tx| {
                let expires_at = old.expires_at.map(|end| tx.now + old.created_at.until(end));
                let key = ApiKey { created_at: tx.now, expires_at, last_used_at: None, ..old };
                let (secret, hash) = new_secret()?;
                require_found(api_keys::replace_secret(tx.db, &key, hash)?)?;
                invitations::end_those_of_former_keys(tx.db, tx.now)?;
                record(tx, Event::ApiKeyRotated, &key).map(|()| (key, secret))
            })
            .await
    }

    pub async fn remove_api_key(&self, key: ApiKey) -> Result<()> {
        self.call
            .transact(move |tx| {
                require_found(api_keys::delete(tx.db, key.id)?)?;
                invitations::end_those_of_former_keys(tx.db, tx.now)?;
                record(tx, Event::ApiKeyRemoved, &key)
            })
            .await
    }
}

fn new_secret() -> Result<(ApiKeySecret, Digest)> {
    let secret: ApiKeySecret = random::labelled_token(ApiKeySecret::PREFIX)?;
    let hash = Digest::of(secret.expose());
    Ok((secret, hash))
}

fn record(tx: &Tx, event: Event, key: &ApiKey) -> Result<()> {
    log::write(tx, event, None, Some(&format!("{} ({})", key.name.as_str(), key.scopes)))
}
