//! What the readers of each format have in common.

use std::fmt;
use std::io::{BufRead, Read};

use super::input::{Input, UNREADABLE};
use super::{ColumnChoice, delimited, json};
use crate::error::{Context, Error, Result};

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

pub enum Shape {
    Delimited(delimited::Layout),
    Json(json::Layout),
}

impl Shape {
    pub fn of(input: &Input, choices: &[ColumnChoice]) -> Result<Self> {
        let mut start = Vec::new();
        input.text()?.take(MAX_RECORD_BYTES as u64).read_to_end(&mut start).context(UNREADABLE)?;
        let start = String::from_utf8_lossy(&start);
        let mut marks = start.chars().filter(|c| !c.is_whitespace());
        match (marks.next(), marks.next()) {
            (None, _) => Err(Error::fault("the file is empty")),
            (Some('{'), _) | (Some('['), Some('{' | ']')) => {
                json::Layout::of(input.text()?).map(Self::Json)
            }
            _ => delimited::Layout::of(&start, choices).map(Self::Delimited),
        }
    }

    pub fn headers(&self) -> Vec<String> {
        match self {
            Self::Delimited(layout) => layout.headers.clone(),
            Self::Json(layout) => layout.keys.clone(),
        }
    }

    /// A row of a table must have at least `needed_width` cells.
    pub fn records<'a>(
        &'a self,
        input: &'a Input,
        needed_width: usize,
    ) -> Result<Box<dyn Iterator<Item = Result<Record>> + 'a>> {
        let text: Box<dyn BufRead> = Box::new(input.text()?);
        Ok(match self {
            Self::Delimited(layout) => Box::new(layout.records(text, needed_width)?),
            Self::Json(layout) => Box::new(layout.records(text)),
        })
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Delimited(layout) => layout.fmt(f),
            Self::Json(_) => f.write_str("JSON"),
        }
    }
}
