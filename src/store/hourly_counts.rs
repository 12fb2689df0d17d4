//! How often people have signed in, registered and failed.

use rusqlite::params;

use super::Db;
use crate::domain::{Event, Timestamp};
use crate::error::Result;

pub fn increment(db: &Db, event: Event, now: Timestamp) -> Result<()> {
    db.run(
        "INSERT INTO hourly_counts VALUES (?1 - ?1 % 3600000, ?2, 1) ON CONFLICT DO UPDATE SET count = count + 1",
        params![now, event.as_str()],
    )
    .map(drop)
}

/// The start of each hour, the event's name and its count.
pub fn since(db: &Db, start: Timestamp) -> Result<Vec<(Timestamp, String, u32)>> {
    db.rows("SELECT at, event, count FROM hourly_counts WHERE at >= ?", [start], |row| {
        Ok((row.get(0)?, row.get(1)?, row.get(2)?))
    })
}
