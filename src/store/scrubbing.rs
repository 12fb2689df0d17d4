//! Rewriting the file after an erasure. Deleting zeroes a row, but copies of it stay in the
//! write-ahead log, and in the unused parts of pages that it has moved through.

use super::Db;
use crate::error::Result;

pub fn ask_for(db: &Db) -> Result<()> {
    db.run("INSERT INTO pending_scrubs DEFAULT VALUES", []).map(drop)
}

pub(super) fn is_pending(db: &Db) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM pending_scrubs)", [])
}

/// Holds up every other write meanwhile. `false` if a reader kept the log from being emptied.
pub fn scrub(db: &Db) -> Result<bool> {
    let unwritten: Option<i64> =
        db.value("SELECT max(id) FROM pending_scrubs WHERE NOT is_rewritten", [])?;
    if let Some(last) = unwritten {
        // The copy would not fit in memory.
        db.run_script("PRAGMA temp_store = FILE; VACUUM")?;
        db.run("UPDATE pending_scrubs SET is_rewritten = 1 WHERE id <= ?", [last])?;
    }
    let rewritten: Option<i64> =
        db.value("SELECT max(id) FROM pending_scrubs WHERE is_rewritten", [])?;
    // A replicator is always reading, and other writers wait for as long as this does.
    db.run_script("PRAGMA busy_timeout = 1000")?;
    let is_busy: bool = db.value("PRAGMA wal_checkpoint(TRUNCATE)", [])?;
    if !is_busy {
        db.run("DELETE FROM pending_scrubs WHERE id <= ?", [rewritten])?;
    }
    Ok(!is_busy)
}
