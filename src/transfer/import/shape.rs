//! Which format a file has, and the reader for it.

use std::fmt;
use std::io::{BufRead, Read};

use super::columns::ColumnChoice;
use super::input::{Input, UNREADABLE};
use super::record::{MAX_RECORD_BYTES, Record};
use super::{delimited, json};
use crate::error::{Context, Error, Result};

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
