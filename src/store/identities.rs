//! Users' accounts at sign-in providers.

use rusqlite::params;
use serde::{Deserialize, Serialize};

use super::Db;
use super::users::{self, user_columns};
use crate::domain::{Email, IdentityId, Timestamp, User, UserId};
use crate::error::Result;

/// An export holds these as JSON.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct IdentityRecord {
    pub id: IdentityId,
    /// Where `subject` is unique.
    pub realm: String,
    pub subject: String,
    pub email: Option<Email>,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
}

/// `false` if anyone already has this identity.
pub fn insert(db: &Db, user: UserId, identity: &IdentityRecord) -> Result<bool> {
    let IdentityRecord { id, realm, subject, email, created_at, last_used_at } = identity;
    let sql = "INSERT OR IGNORE INTO identities VALUES (?, ?, ?, ?, ?, ?, ?)";
    let inserted =
        db.run(sql, params![id, user, realm, subject, email, created_at, last_used_at])?;
    users::note_held(db, user).map(|()| inserted == 1)
}

/// Oldest first.
pub fn of_user(db: &Db, user: UserId) -> Result<Vec<IdentityRecord>> {
    db.rows(
        "SELECT id, realm, subject, email, created_at, last_used_at FROM identities
         WHERE user_id = ? ORDER BY rowid",
        [user],
        |row| {
            Ok(IdentityRecord {
                id: row.get(0)?,
                realm: row.get(1)?,
                subject: row.get(2)?,
                email: row.get(3)?,
                created_at: row.get(4)?,
                last_used_at: row.get(5)?,
            })
        },
    )
}

pub fn owner(db: &Db, realm: &str, subject: &str) -> Result<Option<User>> {
    db.row(
        concat!(
            "SELECT ",
            user_columns!(),
            " FROM identities i JOIN users u ON u.id = i.user_id WHERE realm = ? AND subject = ?"
        ),
        [realm, subject],
        |row| users::read(db, row),
    )
}

pub fn note_use(db: &Db, realm: &str, subject: &str, now: Timestamp) -> Result<()> {
    let sql = "UPDATE identities SET last_used_at = ? WHERE realm = ? AND subject = ?";
    db.run(sql, params![now, realm, subject]).map(drop)
}

pub fn delete(db: &Db, user: UserId, id: IdentityId) -> Result<()> {
    let removed =
        db.run("DELETE FROM identities WHERE id = ? AND user_id = ?", params![id, user])?;
    keep_away(db, user, removed)
}

pub fn delete_all(db: &Db, user: UserId) -> Result<()> {
    keep_away(db, user, db.run("DELETE FROM identities WHERE user_id = ?", [user])?)
}

/// Otherwise whoever holds one that was removed would be linked again at their next sign-in.
fn keep_away(db: &Db, user: UserId, removed: usize) -> Result<()> {
    if removed > 0 { users::stop_automatic_links(db, user) } else { Ok(()) }
}
