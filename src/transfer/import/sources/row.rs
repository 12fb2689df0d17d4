//! One row, as a source's own rules see it.

use serde_json::Value;

use crate::domain::SharedSecret;
use crate::transfer::import::record::is_null;

pub struct Row<'a> {
    /// The folded header and the position of each of the source's `side_columns` that is in use.
    pub side_columns: &'a [(&'static str, usize)],
    pub cells: &'a [Option<String>],
    pub secret: Option<&'a SharedSecret>,
}

impl<'a> Row<'a> {
    /// Whether other objects of the file have that key, and this one does not.
    pub fn lacks(&self, header: &str) -> bool {
        self.side_columns.iter().any(|(name, _)| *name == header) && self.cell(header).is_none()
    }

    pub fn text(&self, header: &str) -> Option<&'a str> {
        self.cell(header).filter(|text| !is_null(text))
    }

    pub fn objects(&self, header: &str) -> Result<Vec<Value>, String> {
        self.text(header)
            .map_or(Some(Vec::new()), objects_in)
            .ok_or_else(|| "is not a list of JSON objects".to_owned())
    }

    /// `what` names it as the source does.
    pub fn secret(&self, what: &str) -> Result<&'a str, String> {
        self.secret
            .map(SharedSecret::expose)
            .ok_or_else(|| format!("needs {what}; give it with --secret-file FILE or --secret"))
    }

    fn cell(&self, header: &str) -> Option<&'a str> {
        let (_, position) = self.side_columns.iter().find(|(name, _)| *name == header)?;
        self.cells.get(*position)?.as_deref()
    }
}

/// A table's cell holds a JSON array. Of a JSON file's array, the cell holds the items between spaces.
fn objects_in(text: &str) -> Option<Vec<Value>> {
    let mut objects = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        match value.ok()? {
            Value::Array(items) => objects.extend(items),
            other => objects.push(other),
        }
    }
    objects.iter().all(Value::is_object).then_some(objects)
}
