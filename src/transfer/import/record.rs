//! What the readers of each format have in common.

use crate::error::Error;

pub const MAX_RECORD_BYTES: usize = 1 << 20;

pub struct Record {
    /// Where it starts.
    pub line: u64,
    /// One for each header, or why they cannot be told apart. `None` is a JSON key that is absent.
    pub cells: Result<Vec<Option<String>>, String>,
}

pub fn too_long(line: u64) -> Error {
    Error::Fault(format!(
        "line {line}: one record is longer than {} KiB; look for a quote that is never closed, or leave out the long columns",
        MAX_RECORD_BYTES >> 10
    ))
}

/// How databases write a missing value. `Null` is a surname, so case matters.
pub fn is_null(text: &str) -> bool {
    matches!(text, "" | "NULL" | "null" | "\\N")
}
