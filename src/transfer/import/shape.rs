//! Which format a file has, and the reader for it.

use std::fmt;
use std::io::BufRead;

use super::input::Input;
use super::json_objects::Opening;
use super::options::ColumnChoice;
use super::record::Record;
use super::{delimited, json};
use crate::error::{Error, Result};

pub enum Shape {
    Delimited(delimited::Layout),
    Json(json::Layout),
}

impl Shape {
    /// `start` is the file's first lines.
    pub fn of(input: &Input, start: &str, choices: &[ColumnChoice]) -> Result<Self> {
        match Opening::of(start) {
            _ if start.trim().is_empty() => Err(Error::fault("the file is empty")),
            Some(opening) => json::Layout::of(input.text()?, opening).map(Self::Json),
            None => delimited::Layout::of(start, choices).map(Self::Delimited),
        }
    }

    pub fn delimiter(&self) -> Option<u8> {
        match self {
            Self::Delimited(layout) => Some(layout.delimiter.0),
            Self::Json(_) => None,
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
            Self::Json(layout) => Box::new(layout.records(text)?),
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
