//! The keys that sign access tokens and ID tokens.

use serde::Serialize;

use super::Operator;
use crate::app::shared::log;
use crate::app::shared::signing_keys::{add_id_token_key, add_signing_key};
use crate::crypto::id_token::NewKey;
use crate::domain::{Event, KeyId, Timestamp};
use crate::error::Result;
use crate::store::{keys, sessions};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct KeyInfo {
    pub kid: KeyId,
    /// `RS256` for a key of ID tokens. The keys of access tokens have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alg: Option<&'static str>,
    /// Whether this key signs. The others only verify, until `expires_at`.
    pub signing: bool,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
}

impl Operator<'_> {
    pub fn list_keys(&self) -> Result<Vec<KeyInfo>> {
        let (app, mut all) = (self.call.app, Vec::new());
        for (ring, alg) in [(keys::ACCESS_TOKENS, None), (keys::ID_TOKENS, Some("RS256"))] {
            let keys = app.store.read(|db| ring.verifying::<Vec<u8>>(db, app.now()))?;
            all.extend(keys.into_iter().map(|key| KeyInfo {
                kid: key.id,
                alg,
                signing: key.expires_at.is_none(),
                created_at: key.created_at,
                expires_at: key.expires_at,
            }));
        }
        Ok(all)
    }

    /// Sessions go on either way. With `retire_now`, earlier access tokens stop working and
    /// clients refresh; without, the old key verifies until its last token has expired.
    pub async fn rotate_keys(&self, retire_now: bool) -> Result<KeyId> {
        let has_rsa_key = !self.call.app.store.read(|db| keys::ID_TOKENS.is_empty(db))?;
        let rsa_key = has_rsa_key.then(NewKey::generate).transpose()?;
        self.call
            .transact(move |tx| {
                // An ID token expires with the access token that it came with.
                let last_expiry = sessions::last_access_expiry(tx.db)?.unwrap_or(tx.now);
                let retire = |ring: keys::Ring| {
                    if retire_now {
                        ring.delete_all(tx.db)
                    } else {
                        ring.stop_signing(tx.db, last_expiry)
                    }
                };
                if let Some(key) = rsa_key {
                    retire(keys::ID_TOKENS)?;
                    add_id_token_key(tx.db, &tx.core.key, &key, tx.now)?;
                }
                retire(keys::ACCESS_TOKENS)?;
                let id = add_signing_key(tx.db, &tx.core.key, tx.now)?;
                let retired = if retire_now { "; earlier keys retired at once" } else { "" };
                log::write(tx, Event::KeyRotated, None, Some(&format!("new key {id}{retired}")))?;
                Ok(id)
            })
            .await
    }
}
