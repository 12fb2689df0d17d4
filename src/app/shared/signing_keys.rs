//! Making the keys that sign tokens.

use crate::crypto::id_token::NewKey;
use crate::crypto::{MasterKey, SealedFor, access_token, random};
use crate::domain::{KeyId, Timestamp};
use crate::error::Result;
use crate::store::{Db, keys};

pub fn add_signing_key(db: &Db, master: &MasterKey, now: Timestamp) -> Result<KeyId> {
    let (id, (private, point)) = (random::id(now)?, access_token::generate_key()?);
    keys::ACCESS_TOKENS.insert(
        db,
        id,
        &point,
        &master.seal(SealedFor::SigningKey(id), &private)?,
        now,
    )?;
    Ok(id)
}

pub fn add_id_token_key(db: &Db, master: &MasterKey, key: &NewKey, now: Timestamp) -> Result<()> {
    let id = random::id(now)?;
    let sealed = master.seal(SealedFor::SigningKey(id), &key.private)?;
    keys::ID_TOKENS.insert(db, id, &key.public, &sealed, now)
}
