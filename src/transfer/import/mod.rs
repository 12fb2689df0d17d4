//! Reading another system's users from a file, however it was saved.
//!
//! A file is read several times and never held in memory: [`input`] makes text of it,
//! [`delimited`] and [`json`] make records of that, [`columns`] says what each cell is, and
//! [`account`] makes a user of them.

mod account;
mod columns;
mod dates;
mod delimited;
mod folding;
mod input;
mod json;
mod record;
mod shape;
mod values;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

pub use account::Account;
pub use columns::{ColumnChoice, Field};
pub use dates::DateOrder;
pub use input::Input;
use serde::Serialize;
pub use values::RoleChoice;

use crate::crypto::Digest;
use crate::domain::{Language, Timestamp};
use crate::error::{Error, Result};
use account::RowReader;
use columns::Columns;
use record::Record;
use shape::Shape;

#[derive(Default)]
pub struct Options {
    pub columns: Vec<ColumnChoice>,
    pub roles: Vec<RoleChoice>,
    pub ignored: Vec<String>,
    pub date_order: Option<DateOrder>,
    /// For users whose own is unknown.
    pub language: Language,
}

/// A file whose layout has been worked out.
pub struct Source {
    input: Input,
    shape: Shape,
    columns: Columns,
    options: Options,
}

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
    pub field: &'static str,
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

pub type Row = Result<Account, Vec<RowProblem>>;

impl Source {
    pub fn new(input: Input, options: Options) -> Result<Self> {
        let shape = Shape::of(&input, &options.columns)?;
        let columns = Columns::new(shape.headers(), &options)?;
        let mut source = Self { input, shape, columns, options };
        if source.options.date_order.is_none() && source.columns.dated().next().is_some() {
            source.options.date_order = source.find_date_order()?;
        }
        Ok(source)
    }

    pub fn reading(&self) -> Reading {
        let (used_columns, ignored_columns) = self.columns.describe();
        Reading {
            source: self.columns.source_name(),
            format: self.shape.to_string(),
            encoding: self.input.encoding_name(),
            used_columns,
            ignored_columns,
        }
    }

    /// What the operator might assume to have been imported, and was not.
    pub fn cautions(&self) -> Vec<&'static str> {
        self.columns.cautions()
    }

    pub fn problem(&self, line: u64, field: Field, cause: String) -> RowProblem {
        RowProblem { line, column: self.columns.name_of(field).map(str::to_owned), cause }
    }

    /// Reads the file from its start. An `Err` ends the reading; a bad [`Row`] does not.
    pub fn rows(&self, now: Timestamp, own_cost: u32) -> Result<impl Iterator<Item = Result<Row>>> {
        let mut first_lines = FirstLines::default();
        let is_delimited = matches!(self.shape, Shape::Delimited(_));
        Ok(self.records()?.map(move |record| {
            let Record { line, cells } = record?;
            let cells = cells.map_err(|cause| vec![RowProblem { line, column: None, cause }]);
            Ok(cells.and_then(|cells| {
                let reader =
                    RowReader::new(line, &cells, &self.columns, &self.options, is_delimited);
                reader
                    .account(now, own_cost)
                    .and_then(|account| self.unless_repeated(account, &mut first_lines))
            }))
        }))
    }

    fn records(&self) -> Result<Box<dyn Iterator<Item = Result<Record>> + '_>> {
        self.shape.records(&self.input, self.columns.needed_width())
    }

    fn unless_repeated(&self, account: Account, first_lines: &mut FirstLines) -> Row {
        let (line, user) = (account.line, &account.user);
        let own_id = self.columns.name_of(Field::Id).map(|_| user.id.to_string());
        let unique = [
            (Field::Email, Some(user.email.as_str())),
            (Field::ExternalId, user.external_id.as_deref()),
            (Field::Id, own_id.as_deref()),
        ];
        for (field, value) in unique {
            if let Some(first) = value.and_then(|value| first_lines.earlier(field, value, line)) {
                let cause = format!(
                    "is the same {} as on line {first}; keep one of the two rows",
                    field.name()
                );
                return Err(vec![self.problem(line, field, cause)]);
            }
        }
        Ok(account)
    }

    /// One date such as 25/03/2024 settles all those such as 03/04/2024.
    fn find_date_order(&self) -> Result<Option<DateOrder>> {
        let (mut possible, mut doubtful) = (DateOrder::ALL.to_vec(), None);
        for record in self.records()? {
            let Record { line, cells: Ok(cells) } = record? else { continue };
            for (position, column) in self.columns.dated() {
                let Some(Some(text)) = cells.get(position) else { continue };
                let readings: Vec<_> = dates::readings(text).collect();
                let Some((_, first)) = readings.first() else { continue };
                possible.retain(|order| readings.iter().any(|(fitting, _)| fitting == order));
                if doubtful.is_none() && readings.iter().any(|(_, time)| time != first) {
                    doubtful = Some(format!("line {line}, column {column}: {text}"));
                }
            }
        }
        match (possible.as_slice(), doubtful) {
            ([order], _) => Ok(Some(*order)),
            (_, None) => Ok(None),
            (_, Some(date)) => Err(Error::Fault(format!(
                "{date} could be more than one day, and the other dates do not settle it; pass --date-order dmy, mdy or ymd"
            ))),
        }
    }
}

/// Where each value first stood. It keeps 96 bits of a hash, which is small and never collides.
#[derive(Default)]
struct FirstLines(HashMap<[u8; 12], u32>);

impl FirstLines {
    fn earlier(&mut self, field: Field, value: &str, line: u64) -> Option<u32> {
        let digest = Digest::of(&format!("{}:{value}", field.name()));
        match self.0.entry(*digest.0.first_chunk()?) {
            Entry::Occupied(first) => Some(*first.get()),
            Entry::Vacant(place) => {
                place.insert(line.try_into().unwrap_or(u32::MAX));
                None
            }
        }
    }
}
