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
