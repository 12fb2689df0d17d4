//! The mail server's latest refusals, in its own words.

use rusqlite::params;

use super::Db;
use crate::domain::Timestamp;
use crate::error::Result;

const KEPT: u32 = 10;

pub struct MailRefusal {
    pub reason: String,
    /// The letter was given up.
    pub is_final: bool,
    pub at: Timestamp,
}

pub fn note(db: &Db, refusal: &MailRefusal) -> Result<()> {
    let MailRefusal { reason, is_final, at } = refusal;
    db.run("INSERT OR REPLACE INTO mail_refusals VALUES (?, ?, ?)", params![reason, is_final, at])?;
    let sql = "DELETE FROM mail_refusals WHERE rowid IN (SELECT rowid FROM mail_refusals ORDER BY rowid DESC LIMIT -1 OFFSET ?)";
    db.run(sql, [KEPT]).map(drop)
}

/// Newest first.
pub fn since(db: &Db, start: Timestamp) -> Result<Vec<MailRefusal>> {
    db.rows(
        "SELECT reason, is_final, at FROM mail_refusals WHERE at > ? ORDER BY rowid DESC",
        [start],
        |row| Ok(MailRefusal { reason: row.get(0)?, is_final: row.get(1)?, at: row.get(2)? }),
    )
}
