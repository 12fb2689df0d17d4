//! What the operator is told about a file.

use std::fmt;

use serde::Serialize;

/// How a file was understood, for the operator to check.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    pub source: &'static str,
    pub format: String,
    pub encoding: &'static str,
    pub used_columns: Vec<UsedColumn>,
    pub ignored_columns: Vec<String>,
}

#[derive(Serialize)]
pub struct UsedColumn {
    pub column: String,
    pub field: String,
}

#[derive(Clone, Serialize)]
pub struct RowProblem {
    pub line: u64,
    pub column: Option<String>,
    pub cause: String,
}

impl fmt::Display for RowProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.column {
            Some(column) => write!(f, "line {}, column {column}: {}", self.line, self.cause),
            None => write!(f, "line {}: {}", self.line, self.cause),
        }
    }
}
