//! The keys that sign access tokens.

use serde::Serialize;

use super::{Actor, App, Jwk};
use crate::crypto::{MasterKey, SealedFor, access_token, random};
use crate::domain::{Event, KeyId, Timestamp};
use crate::error::Result;
use crate::store::{Db, keys, sessions};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct KeyInfo {
    pub kid: KeyId,
    /// Whether this key signs. The others only verify, until `expires_at`.
    pub signing: bool,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
}

impl App {
    pub fn jwks(&self) -> Result<Vec<Jwk>> {
        Ok(self.verifying_keys()?.iter().map(|key| Jwk::new(key.id, &key.point)).collect())
    }

    pub fn list_keys(&self, _: &Actor) -> Result<Vec<KeyInfo>> {
        let describe = |key: keys::PublicKey| KeyInfo {
            kid: key.id,
            signing: key.expires_at.is_none(),
            created_at: key.created_at,
            expires_at: key.expires_at,
        };
        Ok(self.verifying_keys()?.into_iter().map(describe).collect())
    }

    /// Sessions go on either way. With `retire_now`, earlier access tokens stop working and
    /// clients refresh; without, the old key verifies until its last token has expired.
    pub async fn rotate_keys(&self, actor: &Actor, retire_now: bool) -> Result<KeyId> {
        self.transact(&actor.call(self), move |tx| {
            if retire_now {
                keys::delete_all(tx.db)?;
            } else {
                keys::stop_signing(tx.db, sessions::last_access_expiry(tx.db)?.unwrap_or(tx.now))?;
            }
            let id = add_signing_key(tx.db, &tx.core.key, tx.now)?;
            let retired = if retire_now { "; earlier keys retired at once" } else { "" };
            tx.audit(Event::KeyRotated, None, Some(&format!("new key {id}{retired}")))?;
            Ok(id)
        })
        .await
    }

    fn verifying_keys(&self) -> Result<Vec<keys::PublicKey>> {
        self.store.read(|db| keys::verifying(db, self.clock.now()))
    }
}

pub(crate) fn add_signing_key(db: &Db, master: &MasterKey, now: Timestamp) -> Result<KeyId> {
    let (id, (private, point)) = (random::id(now)?, access_token::generate_key()?);
    keys::insert(db, id, &point, &master.seal(SealedFor::SigningKey(id), &private)?, now)?;
    Ok(id)
}
