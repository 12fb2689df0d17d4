//! Users' passkeys.

use rusqlite::{Row, params};
use serde::{Deserialize, Serialize};

use super::{Db, users};
use crate::crypto::passkey::PublicKey;
use crate::domain::{Name, PasskeyId, Timestamp, UserId};
use crate::error::Result;

const COLUMNS: &str = "id, name, site, counter, created_at, last_used_at, public_key";

/// An export holds these as JSON.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PasskeyRecord {
    pub id: PasskeyId,
    pub name: Name,
    /// The host name that it is bound to. `None` while it is suspended.
    pub site: Option<String>,
    pub counter: u32,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
    pub public_key: PublicKey,
}

fn read(row: &Row) -> rusqlite::Result<PasskeyRecord> {
    Ok(PasskeyRecord {
        id: row.get(0)?,
        name: row.get(1)?,
        site: row.get(2)?,
        counter: row.get(3)?,
        created_at: row.get(4)?,
        last_used_at: row.get(5)?,
        public_key: row.get(6)?,
    })
}

/// `false` if anyone already has this key.
pub fn insert(db: &Db, user: UserId, passkey: &PasskeyRecord) -> Result<bool> {
    let PasskeyRecord { id, name, site, counter, created_at, last_used_at, public_key } = passkey;
    let inserted = db.run(
        &format!("INSERT OR IGNORE INTO passkeys ({COLUMNS}, user_id, credential_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"),
        params![id, name, site, counter, created_at, last_used_at, public_key, user, public_key.credential_id()],
    )?;
    users::note_held(db, user).map(|()| inserted == 1)
}

/// Oldest first.
pub fn of_user(db: &Db, user: UserId) -> Result<Vec<PasskeyRecord>> {
    db.rows(
        &format!("SELECT {COLUMNS} FROM passkeys WHERE user_id = ? ORDER BY rowid"),
        [user],
        read,
    )
}

pub fn has_any(db: &Db, user: UserId) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM passkeys WHERE user_id = ?)", [user])
}

/// By its owner too: webauthn-rs never compares the user that a key names with the key's own.
pub fn find(
    db: &Db,
    user: UserId,
    credential_id: &[u8],
    site: &str,
) -> Result<Option<PasskeyRecord>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM passkeys WHERE credential_id = ? AND user_id = ? AND site = ?"
    );
    db.row(&sql, params![credential_id, user, site], read)
}

/// `false` if the key is gone, or a use that was checked at the same time had a higher counter.
/// Some keys count nothing, and always say 0.
pub fn note_use(db: &Db, id: PasskeyId, counter: Option<u32>, now: Timestamp) -> Result<bool> {
    let sql = "UPDATE passkeys SET counter = coalesce(?2, counter), last_used_at = ?3
               WHERE id = ?1 AND site IS NOT NULL AND (?2 IS NULL OR counter < ?2 OR counter = 0)";
    Ok(db.run(sql, params![id, counter, now])? == 1)
}

pub fn rename(db: &Db, user: UserId, id: PasskeyId, name: &Name) -> Result<()> {
    db.run("UPDATE passkeys SET name = ? WHERE id = ? AND user_id = ?", params![name, id, user])
        .map(drop)
}

pub fn delete(db: &Db, user: UserId, id: PasskeyId) -> Result<bool> {
    Ok(db.run("DELETE FROM passkeys WHERE id = ? AND user_id = ?", params![id, user])? == 1)
}

pub fn delete_all(db: &Db, user: UserId) -> Result<()> {
    db.run("DELETE FROM passkeys WHERE user_id = ?", [user]).map(drop)
}

pub fn suspend_all(db: &Db, user: UserId) -> Result<()> {
    db.run("UPDATE passkeys SET site = NULL WHERE user_id = ?", [user]).map(drop)
}

/// How many passkeys each host name has.
pub fn count_by_site(db: &Db) -> Result<Vec<(Option<String>, u32)>> {
    db.rows("SELECT site, count(*) FROM passkeys GROUP BY site", [], |row| {
        Ok((row.get(0)?, row.get(1)?))
    })
}
