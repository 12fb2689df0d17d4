//! Steps for a shop that is stopped, and so has no [`App`](crate::app::App).

use crate::app::shared::signing_keys::{add_id_token_key, add_signing_key};
use crate::crypto::MasterKey;
use crate::crypto::id_token::NewKey;
use crate::domain::{Client, Event, Timestamp};
use crate::error::Result;
use crate::store::audit::{self, NewEntry};
use crate::store::{Db, endings, invitations, keys, links};

/// Ends every session, invitation and link, and replaces the signing keys, so that no earlier token
/// is worth anything.
pub fn void_every_token(db: &Db, master: &MasterKey, now: Timestamp) -> Result<()> {
    endings::end_everyones(db, now)?;
    invitations::end_sent_by(db, None, now)?;
    links::delete_everyones(db)?;
    keys::ACCESS_TOKENS.delete_all(db)?;
    add_signing_key(db, master, now)?;
    if !keys::ID_TOKENS.is_empty(db)? {
        keys::ID_TOKENS.delete_all(db)?;
        add_id_token_key(db, master, &NewKey::generate()?, now)?;
    }
    Ok(())
}

pub fn log(db: &Db, at: Timestamp, event: Event, detail: Option<&str>) -> Result<()> {
    let client = &Client::default();
    let entry =
        NewEntry { at, event, actor: "operator", actor_email: None, user: None, client, detail };
    audit::insert(db, &entry).map(drop)
}
