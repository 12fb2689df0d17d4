//! Recipients whose mail the mail server refuses.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::Timestamp;
use crate::error::Result;

pub fn note(db: &Db, account: Digest, reason: &str, now: Timestamp) -> Result<()> {
    db.run("INSERT OR REPLACE INTO bounces VALUES (?, ?, ?)", params![account, reason, now])
        .map(drop)
}

pub fn forget(db: &Db, account: Digest) -> Result<()> {
    db.run("DELETE FROM bounces WHERE account_tag = ?", [account]).map(drop)
}

/// The mail server's words, and when it said them.
pub fn of(db: &Db, account: Digest) -> Result<Option<(String, Timestamp)>> {
    db.row("SELECT reason, at FROM bounces WHERE account_tag = ?", [account], |row| {
        Ok((row.get(0)?, row.get(1)?))
    })
}
