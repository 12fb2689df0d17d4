//! A JSON file's objects, as the rows of a table.

use std::collections::HashMap;
use std::io::BufRead;

use super::folding::unwrapped;
use super::json_objects::{Fields, Objects, Opening};
use super::record::Record;
use crate::error::{Error, Result};

const MOST_KEYS: usize = 2000;

/// Objects may leave keys out, so the columns are those of the whole file.
pub struct Layout {
    opening: Opening,
    pub keys: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Layout {
    pub fn of(text: impl BufRead, opening: Opening) -> Result<Self> {
        let mut layout = Self { opening, keys: Vec::new(), positions: HashMap::new() };
        let mut objects = Objects::new(text, opening)?;
        let mut first_flaw = None;
        while let Some((line, object)) = objects.next()? {
            let object =
                object.map_err(|flaw| first_flaw.get_or_insert(format!("line {line}: {flaw}")));
            for (key, _) in object.unwrap_or_default() {
                layout.positions.entry(same_key(&key)).or_insert_with(|| {
                    layout.keys.push(key);
                    layout.keys.len() - 1
                });
            }
            if layout.keys.len() > MOST_KEYS {
                return Err(Error::Fault(format!(
                    "line {line}: there are over {MOST_KEYS} different keys; export only those that are needed"
                )));
            }
        }
        first_flaw
            .filter(|_| layout.keys.is_empty())
            .map_or(Ok(layout), |flaw| Err(Error::Fault(flaw)))
    }

    pub fn records(&self, text: impl BufRead) -> Result<impl Iterator<Item = Result<Record>>> {
        let mut objects = Objects::new(text, self.opening)?;
        let cells = |fields: Fields| {
            let mut cells = vec![None; self.keys.len()];
            for (key, value) in fields {
                let cell = self
                    .positions
                    .get(&same_key(&key))
                    .and_then(|position| cells.get_mut(*position));
                if cell.and_then(|cell| cell.replace(value)).is_some() {
                    return Err(format!("has the key {key} twice"));
                }
            }
            Ok(cells)
        };
        Ok(std::iter::from_fn(move || objects.next().transpose()).map(move |object| {
            object.map(|(line, fields)| Record { line, cells: fields.and_then(cells) })
        }))
    }
}

fn same_key(key: &str) -> String {
    unwrapped(key).trim().to_lowercase()
}
