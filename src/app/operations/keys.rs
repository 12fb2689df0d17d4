//! The keys that sign access tokens.

use serde::Serialize;

use super::Operator;
use crate::app::shared::log;
use crate::app::shared::state::add_signing_key;
use crate::domain::{Event, KeyId, Timestamp};
use crate::error::Result;
use crate::store::{keys, sessions};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct KeyInfo {
    pub kid: KeyId,
    /// Whether this key signs. The others only verify, until `expires_at`.
    pub signing: bool,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
}

impl Operator<'_> {
    pub fn list_keys(&self) -> Result<Vec<KeyInfo>> {
        let describe = |key: keys::PublicKey| KeyInfo {
            kid: key.id,
            signing: key.expires_at.is_none(),
            created_at: key.created_at,
            expires_at: key.expires_at,
        };
        Ok(self
            .call
            .app
            .store
            .read(|db| keys::verifying(db, self.call.app.now()))?
            .into_iter()
            .map(describe)
            .collect())
    }

    /// Sessions go on either way. With `retire_now`, earlier access tokens stop working and
    /// clients refresh; without, the old key verifies until its last token has expired.
    pub async fn rotate_keys(&self, retire_now: bool) -> Result<KeyId> {
        self.call
            .transact(move |tx| {
                if retire_now {
                    keys::delete_all(tx.db)?;
                } else {
                    keys::stop_signing(
                        tx.db,
                        sessions::last_access_expiry(tx.db)?.unwrap_or(tx.now),
                    )?;
                }
                let id = add_signing_key(tx.db, &tx.core.key, tx.now)?;
                let retired = if retire_now { "; earlier keys retired at once" } else { "" };
                log::write(tx, Event::KeyRotated, None, Some(&format!("new key {id}{retired}")))?;
                Ok(id)
            })
            .await
    }
}
