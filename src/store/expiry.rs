//! Deleting rows that have had their day, a slice at a time, so that the writer is never held up.

use rusqlite::params;

use super::Db;
use crate::domain::Timestamp;
use crate::error::Result;

const ROWS_PER_SLICE: u32 = 500;

/// A table, and its column that says how old a row is.
#[derive(Clone, Copy)]
pub struct Aging(&'static str, &'static str);

pub const EXPIRING: [Aging; 7] = [
    Aging("sessions", "expires_at"),
    Aging("revocations", "expires_at"),
    Aging("totp_setups", "expires_at"),
    Aging("signing_keys", "expires_at"),
    Aging("links", "expires_at"),
    Aging("outbox", "expires_at"),
    Aging("log_allowances", "expires_at"),
];
pub const ATTEMPTS: Aging = Aging("attempts", "at");
pub const KNOWN_NETWORKS: Aging = Aging("known_networks", "at");
pub const AUDIT: Aging = Aging("audit", "at");

/// The last row of the slice that follows row `after`, and whether any of the slice is due.
pub fn next_slice(
    db: &Db,
    aging: Aging,
    after: i64,
    cutoff: Timestamp,
) -> Result<Option<(i64, bool)>> {
    let Aging(table, time) = aging;
    db.row(
        &format!(
            "SELECT max(position), count(*) FILTER (WHERE time <= ?) > 0
             FROM (SELECT rowid AS position, {time} AS time FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT ?)
             HAVING count(*) > 0"
        ),
        params![cutoff, after, ROWS_PER_SLICE],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

pub fn prune_slice(
    db: &Db,
    aging: Aging,
    after: i64,
    last: i64,
    cutoff: Timestamp,
) -> Result<usize> {
    let Aging(table, time) = aging;
    db.run(
        &format!("DELETE FROM {table} WHERE rowid > ? AND rowid <= ? AND {time} <= ?"),
        params![after, last, cutoff],
    )
}
