//! Rewriting the file after an erasure. Deleting zeroes a row, but copies of it stay in the
//! write-ahead log, and in the unused parts of pages that it has moved through.

use super::Db;
use crate::error::Result;

pub fn ask_for(db: &Db) -> Result<()> {
    db.run("INSERT INTO pending_scrubs DEFAULT VALUES", []).map(drop)
}

pub fn last_pending(db: &Db) -> Result<Option<i64>> {
    db.value("SELECT max(id) FROM pending_scrubs", [])
}

/// Holds up every other write meanwhile. `false` if a reader kept the log from being emptied.
pub(super) fn scrub(db: &Db, up_to: i64) -> Result<bool> {
    // The copy would not fit in memory.
    db.run_script("PRAGMA temp_store = FILE; VACUUM")?;
    let is_busy: bool = db.value("PRAGMA wal_checkpoint(TRUNCATE)", [])?;
    if !is_busy {
        db.run("DELETE FROM pending_scrubs WHERE id <= ?", [up_to])?;
    }
    Ok(!is_busy)
}
