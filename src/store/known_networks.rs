//! The networks that each user has signed in from.

use super::Db;
use crate::domain::{Email, Timestamp, UserId};
use crate::error::Result;
use rusqlite::params;

const KNOWN_NETWORKS_PER_USER: u32 = 20;

/// Latest first.
pub fn of_user(db: &Db, user: UserId) -> Result<Vec<String>> {
    let sql = "SELECT network FROM known_networks WHERE user_id = ? ORDER BY rowid DESC";
    db.rows(sql, [user], |row| row.get(0))
}

/// Networks are forgotten after a while, and the log later.
pub fn last_sign_in(db: &Db, user: UserId) -> Result<Option<Timestamp>> {
    db.value(
        "SELECT coalesce((SELECT max(at) FROM known_networks WHERE user_id = ?1),
                         (SELECT at FROM audit WHERE user_id = ?1 AND +event = 'login' ORDER BY id DESC LIMIT 1))",
        [user],
    )
}

pub fn has(db: &Db, email: &Email, network: &str) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM known_networks
                        WHERE user_id = (SELECT id FROM users WHERE email = ?) AND network = ?)",
        params![email, network],
    )
}

pub fn remember(db: &Db, user: UserId, network: &str, now: Timestamp) -> Result<()> {
    db.run("INSERT OR REPLACE INTO known_networks VALUES (?, ?, ?)", params![user, network, now])?;
    db.run(
        "DELETE FROM known_networks WHERE rowid IN
         (SELECT rowid FROM known_networks WHERE user_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
        params![user, KNOWN_NETWORKS_PER_USER],
    )
    .map(drop)
}

pub fn forget(db: &Db, user: UserId, spared: Option<&str>) -> Result<()> {
    let sql = "DELETE FROM known_networks WHERE user_id = ? AND network IS NOT ?";
    db.run(sql, params![user, spared]).map(drop)
}
