//! What the clock has said over time, by which a wrong one is kept from expiring things early.

use std::time::Duration;

use rusqlite::params;

use super::Db;
use crate::domain::Timestamp;
use crate::error::Result;

/// Records that the clock says `now`, after a server has run for `elapsed` since the last record.
pub fn record(db: &Db, now: Timestamp, elapsed: Duration) -> Result<()> {
    let ran = db
        .value::<i64>("SELECT coalesce(max(ran), 0) FROM clock_readings", [])?
        .saturating_add(millis(elapsed));
    // While the clock keeps in step, the last row moves along. It does not take the clock's word,
    // or small steps could add up to a large one.
    let moved = db.run(
        "UPDATE clock_readings SET at = at + ?1 - ran, ran = ?1
         WHERE rowid = (SELECT max(rowid) FROM clock_readings) AND abs(at + ?1 - ran - ?2) < 1000",
        params![ran, now],
    )?;
    if moved == 0 {
        db.run("INSERT INTO clock_readings VALUES (?, ?)", params![ran, now])?;
    }
    Ok(())
}

/// The earliest and the latest that it can be now, if any reading in the last `span` of running
/// time was right. Time for which no server ran makes the earliest earlier still.
pub fn bounds(db: &Db, span: Duration) -> Result<(Timestamp, Timestamp)> {
    let sql = "SELECT min(at + total - ran), max(at + total - ran)
               FROM clock_readings, (SELECT max(ran) AS total FROM clock_readings) WHERE ran >= total - ?";
    let bounds = db.row(sql, [millis(span)], |row| Ok((row.get(0)?, row.get(1)?)))?;
    Ok(bounds.unwrap_or((Timestamp::from_millis(0), Timestamp::END)))
}

pub fn forget_beyond(db: &Db, span: Duration) -> Result<()> {
    let sql = "DELETE FROM clock_readings WHERE ran < (SELECT max(ran) FROM clock_readings) - ?";
    db.run(sql, [millis(span)]).map(drop)
}

fn millis(duration: Duration) -> i64 {
    (Timestamp::from_millis(0) + duration).millis()
}
