//! Reading one row's cells by field, and gathering all that is wrong with them.

use std::borrow::Cow;

use super::columns::Columns;
use super::field::Field;
use super::options::Options;
use super::record::is_null;
use super::report::RowProblem;
use super::sources::Row;
use super::values;
use crate::transfer::spreadsheet::from_spreadsheet_text;

pub struct Cells<'a> {
    pub line: u64,
    pub row: Row<'a>,
    pub columns: &'a Columns,
    pub options: &'a Options,
    pub problems: Vec<RowProblem>,
    /// `None` in a JSON file.
    delimiter: Option<u8>,
}

impl<'a> Cells<'a> {
    pub fn new(
        line: u64,
        cells: &'a [Option<String>],
        columns: &'a Columns,
        options: &'a Options,
        delimiter: Option<u8>,
    ) -> Self {
        let row = Row { side_columns: &columns.side, cells, secret: options.secret.as_ref() };
        Self { line, row, columns, options, problems: Vec::new(), delimiter }
    }

    pub fn required<T>(
        &mut self,
        field: Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        if self.text(field).is_none() {
            self.complain(field, format!("is empty, and this row needs its {}", field.name()));
        }
        self.read(field, parse)
    }

    pub fn read<T>(
        &mut self,
        field: Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let parsed = self.parsed(&self.text(field)?, parse);
        parsed.map_err(|cause| self.complain(field, cause)).ok()
    }

    /// For a field that may have several columns.
    pub fn read_each<T>(
        &mut self,
        field: Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Vec<T> {
        let mut values = Vec::new();
        for (position, column) in self.columns.of(field) {
            match self.cell(position, field).map(|text| self.parsed(&text, &parse)) {
                Some(Ok(value)) => values.push(value),
                Some(Err(cause)) => self.complain_of(Some(column), cause),
                None => {}
            }
        }
        values
    }

    /// For a column of the shop's own. Like a name, it may really say `None`.
    pub fn read_at<T>(
        &mut self,
        position: usize,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let parsed = self.parsed(&self.cell(position, Field::Name)?, parse);
        parsed.map_err(|cause| self.complain_of(Some(self.columns.header(position)), cause)).ok()
    }

    /// What the source means by the field's cell.
    pub fn text(&self, field: Field) -> Option<Cow<'a, str>> {
        let cell = self.columns.of(field).find_map(|(position, _)| self.cell(position, field));
        (self.columns.source.text)(field, cell, &self.row).filter(|text| !text.is_empty())
    }

    /// Whether the field has a cell that is there, and empty. A JSON object may leave the key out altogether.
    pub fn is_blank(&self, field: Field) -> bool {
        self.columns.of(field).any(|(position, _)| {
            matches!(self.row.cells.get(position), Some(Some(_)))
                && self.cell(position, field).is_none()
        })
    }

    pub fn complain(&mut self, field: Field, cause: String) {
        self.complain_of(self.columns.name_of(field), cause);
    }

    pub fn complain_of(&mut self, column: Option<&str>, cause: String) {
        self.problems.push(RowProblem {
            line: self.line,
            column: column.map(str::to_owned),
            cause,
        });
    }

    fn parsed<T>(
        &self,
        text: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, String> {
        if !self.columns.source.is_own && text.contains('\u{fffd}') {
            return Err("has bytes that are not text in this encoding; check --encoding".to_owned());
        }
        parse(text)
    }

    /// `None` if the cell holds nothing.
    fn cell(&self, position: usize, field: Field) -> Option<Cow<'a, str>> {
        let (source, text) = (
            self.columns.source,
            self.row.cells.get(position)?.as_deref().filter(|text| !text.is_empty())?,
        );
        match self.delimiter {
            Some(_) if source.is_own => Some(from_spreadsheet_text(text).into()),
            None if source.is_own => Some(text.into()),
            _ if is_null(text) || !field.is_name() && values::is_nothing(text) => None,
            Some(b'\t') if source.is_on_mysql && text.contains('\\') => {
                Some(values::without_batch_escapes(text).into())
            }
            _ => Some(text.into()),
        }
    }
}
