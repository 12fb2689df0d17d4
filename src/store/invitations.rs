use rusqlite::{Params, Row, params};

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, Invitation, Timestamp, UserId};
use crate::error::Result;

const SELECT: &str =
    "SELECT id, email, name, role, created_at, expires_at, invited_by FROM invitations";

fn read(row: &Row) -> rusqlite::Result<Invitation> {
    Ok(Invitation {
        id: row.get(0)?,
        email: row.get(1)?,
        name: row.get(2)?,
        role: row.get(3)?,
        created_at: row.get(4)?,
        expires_at: row.get(5)?,
        invited_by: row.get(6)?,
        mail_refusal: None,
    })
}

/// Takes the place of an earlier one to that email. `key` is the hash of the API key that sends it.
pub fn save(db: &Db, invitation: &Invitation, token: Digest, key: Option<Digest>) -> Result<()> {
    let Invitation { id, email, name, role, created_at, expires_at, invited_by, .. } = invitation;
    db.run(
        "INSERT OR REPLACE INTO invitations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![id, email, name, role, created_at, expires_at, token, invited_by, key],
    )
    .map(drop)
}

/// Newest first, expired ones too.
pub fn all(db: &Db, limit: u32) -> Result<Vec<Invitation>> {
    db.rows(&format!("{SELECT} ORDER BY rowid DESC LIMIT ?"), [limit], read)
}

pub fn by_id(db: &Db, id: UserId) -> Result<Option<Invitation>> {
    db.row(&format!("{SELECT} WHERE id = ?"), [id], read)
}

pub fn by_email(db: &Db, email: &Email) -> Result<Option<Invitation>> {
    db.row(&format!("{SELECT} WHERE email = ?"), [email], read)
}

pub fn live(db: &Db, token: Digest, now: Timestamp) -> Result<Option<Invitation>> {
    db.row(&format!("{SELECT} WHERE hash = ? AND expires_at > ?"), params![token, now], read)
}

pub fn delete(db: &Db, id: UserId) -> Result<()> {
    db.run("DELETE FROM invitations WHERE id = ?", [id]).map(drop)
}

/// Those that `sender` sent, or with `None` everyone's. They stay listed, to be sent again. The
/// links that `sender` was given to pass on end too.
pub fn end_sent_by(db: &Db, sender: Option<UserId>, now: Timestamp) -> Result<()> {
    end_where(db, "?2 IS NULL OR invited_by = ?2", params![now, sender])?;
    let sql = "DELETE FROM links WHERE handed_to IS NOT NULL AND (?1 IS NULL OR handed_to = ?1)";
    db.run(sql, [sender]).map(drop)
}

/// The same for those whose API key has been rotated or removed.
pub fn end_those_of_former_keys(db: &Db, now: Timestamp) -> Result<()> {
    end_where(db, "key_hash NOT NULL AND key_hash NOT IN (SELECT hash FROM api_keys)", [now])
}

/// The first parameter is the present time. The hash goes too, so that no clock can bring the link back.
fn end_where(db: &Db, condition: &str, params: impl Params) -> Result<()> {
    let end = "UPDATE invitations SET expires_at = min(expires_at, ?1), hash = randomblob(32)";
    db.run(&format!("{end} WHERE {condition}"), params).map(drop)
}
