//! What stays known of a mailed link, also once it is dead.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, Timestamp, UserId};
use crate::error::Result;

const KEPT_PER_USER: u32 = 10;

pub struct Trail {
    pub user: UserId,
    /// Where the link was sent.
    pub email: Email,
    /// It confirms a new email.
    pub is_change: bool,
    pub destination: Option<String>,
}

pub fn insert(db: &Db, token: Digest, trail: &Trail, now: Timestamp) -> Result<()> {
    let Trail { user, email, is_change, destination } = trail;
    db.run(
        "INSERT INTO link_trails VALUES (?, ?, ?, ?, ?, ?)",
        params![token, user, email, is_change, destination, now],
    )?;
    db.run(
        "DELETE FROM link_trails WHERE rowid IN
         (SELECT rowid FROM link_trails WHERE user_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
        params![user, KEPT_PER_USER],
    )
    .map(drop)
}

pub fn find(db: &Db, token: Digest) -> Result<Option<Trail>> {
    db.row(
        "SELECT user_id, email, is_change, destination FROM link_trails WHERE hash = ?",
        [token],
        |row| {
            Ok(Trail {
                user: row.get(0)?,
                email: row.get(1)?,
                is_change: row.get(2)?,
                destination: row.get(3)?,
            })
        },
    )
}
