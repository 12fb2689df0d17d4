//! The tickets that were used, until they expire.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::Timestamp;
use crate::error::Result;

/// `false` if it was already spent.
pub fn spend(db: &Db, ticket: Digest, expires_at: Timestamp) -> Result<bool> {
    Ok(db.run("INSERT OR IGNORE INTO spent_tickets VALUES (?, ?)", params![expires_at, ticket])?
        == 1)
}

pub fn is_spent(db: &Db, ticket: Digest, expires_at: Timestamp) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM spent_tickets WHERE expires_at = ? AND hash = ?)";
    db.value(sql, params![expires_at, ticket])
}

pub fn void_all(db: &Db, now: Timestamp) -> Result<()> {
    db.run("UPDATE ticket_horizon SET at = ?", [now]).map(drop)
}

/// A horizon that a clock running ahead has set must not void tickets to come.
pub fn is_void(db: &Db, issued_at: Timestamp, now: Timestamp) -> Result<bool> {
    db.value("SELECT at > ? AND at <= ? FROM ticket_horizon", [issued_at, now])
}
