//! Counts of what was written to the security log or the events, each for a while.

use std::time::Duration;

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::Timestamp;
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct Counter {
    pub hash: Digest,
    /// A count starts again this long after its first use.
    pub period: Duration,
}

#[derive(Default)]
pub struct Count {
    pub used: u32,
    pub entry: Option<i64>,
    expires_at: Option<Timestamp>,
}

pub fn get(db: &Db, counter: Counter, now: Timestamp) -> Result<Count> {
    // A count that began while the clock ran ahead is over.
    let latest_end = now + counter.period + Timestamp::CLOCK_SLACK;
    let count = db.row(
        "SELECT used, entry_id, expires_at FROM log_allowances
         WHERE hash = ? AND expires_at > ? AND expires_at <= ?",
        params![counter.hash, now, latest_end],
        |row| Ok(Count { used: row.get(0)?, entry: row.get(1)?, expires_at: row.get(2)? }),
    );
    Ok(count?.unwrap_or_default())
}

/// Stores one more than `count`.
pub fn increment(db: &Db, counter: Counter, count: &Count, now: Timestamp) -> Result<()> {
    let expires_at = count.expires_at.unwrap_or(now + counter.period);
    db.run(
        "INSERT INTO log_allowances VALUES (?1, ?2, ?3, ?4)
         ON CONFLICT DO UPDATE SET used = ?2, entry_id = ?3, expires_at = ?4",
        params![counter.hash, count.used.saturating_add(1), count.entry, expires_at],
    )
    .map(drop)
}
