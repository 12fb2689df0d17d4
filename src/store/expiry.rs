//! Deleting rows that have had their day, a slice at a time, so that the writer is never held up.

use rusqlite::params;

use super::Db;
use crate::domain::Timestamp;
use crate::error::Result;

const ROWS_PER_SLICE: u32 = 500;

/// A table, and its column that says how old a row is.
#[derive(Clone, Copy)]
pub struct Aging(&'static str, &'static str);

pub const SESSIONS: Aging = Aging("sessions", "expires_at");
pub const SESSION_USES: Aging = Aging("sessions", "rotated_at");
pub const REVOCATIONS: Aging = Aging("revocations", "expires_at");
pub const TOTP_SETUPS: Aging = Aging("totp_setups", "expires_at");
pub const SIGNING_KEYS: Aging = Aging("signing_keys", "expires_at");
pub const ID_TOKEN_KEYS: Aging = Aging("id_token_keys", "expires_at");
pub const LINKS: Aging = Aging("links", "expires_at");
pub const MAILED_CODES: Aging = Aging("mailed_codes", "expires_at");
pub const SPENT_TICKETS: Aging = Aging("spent_tickets", "expires_at");
pub const OUTBOX: Aging = Aging("outbox", "expires_at");
pub const LOG_ALLOWANCES: Aging = Aging("log_allowances", "expires_at");
pub const ATTEMPTS: Aging = Aging("attempts", "at");
pub const KNOWN_NETWORKS: Aging = Aging("known_networks", "at");
pub const MAIL_REFUSALS: Aging = Aging("mail_refusals", "at");
pub const BOUNCES: Aging = Aging("bounces", "at");
pub const HOURLY_COUNTS: Aging = Aging("hourly_counts", "at");
pub const INVITATIONS: Aging = Aging("invitations", "expires_at");
pub const LINK_TRAILS: Aging = Aging("link_trails", "at");
pub const AUDIT: Aging = Aging("audit", "at");

/// Which rows of a table go.
#[derive(Clone, Copy)]
pub struct Due {
    pub table: Aging,
    /// Those up to this time,
    pub up_to: Timestamp,
    /// and those beyond this one,
    pub beyond: Timestamp,
    /// if they come before this row.
    pub before_row: i64,
}

/// The last row of the slice that follows row `after`, and whether any of the slice is due.
pub fn next_slice(db: &Db, due: Due, after: i64) -> Result<Option<(i64, bool)>> {
    let Aging(table, time) = due.table;
    db.row(
        &format!(
            "SELECT max(position), count(*) FILTER (WHERE time <= ? OR time > ?) > 0
             FROM (SELECT rowid AS position, {time} AS time FROM {table}
                   WHERE rowid > ? AND rowid < ? ORDER BY rowid LIMIT ?)
             HAVING count(*) > 0"
        ),
        params![due.up_to, due.beyond, after, due.before_row, ROWS_PER_SLICE],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

pub fn prune_slice(db: &Db, due: Due, after: i64, last: i64) -> Result<usize> {
    let Aging(table, time) = due.table;
    db.run(
        &format!(
            "DELETE FROM {table} WHERE rowid > ? AND rowid <= ? AND ({time} <= ? OR {time} > ?)"
        ),
        params![after, last, due.up_to, due.beyond],
    )
}
