//! A file whose layout has been worked out.

use super::account::Entry;
use super::cells::Cells;
use super::columns::Columns;
use super::dates::{self, DateOrder};
use super::field::Field;
use super::folding::fold_header;
use super::input::Input;
use super::options::Options;
use super::record::Record;
use super::repeats::FirstLines;
use super::report::{Reading, RowProblem};
use super::shape::Shape;
use crate::domain::Timestamp;
use crate::error::{Error, Result};

pub struct UserFile {
    input: Input,
    shape: Shape,
    columns: Columns,
    options: Options,
}

impl UserFile {
    pub fn new(input: Input, options: Options) -> Result<Self> {
        let start = input.start()?;
        let shape = Shape::of(&input, &start, &options.columns)?;
        let columns = Columns::new(shape.headers(), &start, &options)?;
        if options.secret.is_some() && !columns.source.takes_secret {
            return Err(Error::Fault(format!(
                "the source is {}, which has no use for a secret; leave that out, or name the source with --source",
                columns.source.name
            )));
        }
        let mut file = Self { input, shape, columns, options };
        if file.options.date_order.is_none() && file.columns.dated().next().is_some() {
            file.options.date_order = file.find_date_order()?;
        }
        file.refuse_doubtful_totp().map(|()| file)
    }

    pub fn reading(&self) -> Reading {
        let (used_columns, ignored_columns) = self.columns.describe();
        Reading {
            source: self.columns.source.name,
            format: self.shape.to_string(),
            encoding: self.input.encoding_name(),
            used_columns,
            ignored_columns,
        }
    }

    /// What the operator might assume to have been imported, and was not.
    pub fn cautions(&self) -> Vec<&'static str> {
        let (columns, source) = (&self.columns, self.columns.source);
        let lacks = |field| columns.name_of(field).is_none();
        let has_admin_flag = ["issuperuser", "issuperadmin", "isadmin", "isstaff"]
            .into_iter()
            .any(|it| columns.has_header(it));
        let leaves_out_a_guard =
            self.options.columns.iter().any(|it| it.field.guards() && it.column.is_empty());
        let cautions = [
            (lacks(Field::PasswordHash) && source.caution.is_none())
                .then_some("No column holds password hashes; --map passwordHash=COLUMN names one."),
            has_admin_flag.then_some(
                "Only a role column makes an ADMIN, never a flag; promote with `jocoso user role`.",
            ),
            self.options.secret.as_ref().map(|_| "A wrong secret can pass unnoticed, and would lock its users out. Try a spare --data-dir first, and sign in there."),
            (!columns.id_prefix.is_empty()).then_some("The external ids get auth0| in front, as in Auth0's tokens; --map externalId=COLUMN takes them as they are."),
            leaves_out_a_guard.then_some("A --map with no column leaves out a field for bans or second factors, so users arrive without what the file has there."),
            (columns.shop_fields.len() < self.options.shop_fields.len()).then_some("No column holds some of the shop's fields, and a later import cannot add them; --map fields.NAME=COLUMN names one."),
            source.caution,
            source.caution_without.filter(|(field, _)| lacks(*field)).map(|(_, caution)| caution),
        ];
        cautions.into_iter().flatten().collect()
    }

    pub fn problem(&self, line: u64, field: Field, cause: String) -> RowProblem {
        RowProblem { line, column: self.columns.name_of(field).map(str::to_owned), cause }
    }

    /// Reads the file from its start. An `Err` ends the reading; an invalid entry does not.
    pub fn entries(
        &self,
        now: Timestamp,
        own_cost: u32,
    ) -> Result<impl Iterator<Item = Result<Entry>>> {
        let mut first_lines = FirstLines::default();
        let mut entry = move |Record { line, cells }| match cells {
            Ok(cells) => {
                let cells = self.cells(line, &cells);
                (self.columns.source.is_user)(&cells.row).then(|| {
                    self.unless_repeated(Entry::of(cells, now, own_cost), &mut first_lines)
                })
            }
            Err(cause) => Some(Entry::Invalid(vec![RowProblem { line, column: None, cause }])),
        };
        Ok(self.records()?.filter_map(move |record| record.map(&mut entry).transpose()))
    }

    fn records(&self) -> Result<Box<dyn Iterator<Item = Result<Record>> + '_>> {
        self.shape.records(&self.input, self.columns.needed_width())
    }

    fn cells<'a>(&'a self, line: u64, cells: &'a [Option<String>]) -> Cells<'a> {
        Cells::new(line, cells, &self.columns, &self.options, self.shape.delimiter())
    }

    fn unless_repeated(&self, entry: Entry, first_lines: &mut FirstLines) -> Entry {
        if let Entry::Account(account) = &entry
            && let Some((field, first)) = first_lines.repeated_by(account)
        {
            let is_guarded = account.user.disabled || account.user.totp_enabled;
            let remark = if is_guarded {
                ", and mind that this one has a ban or a second factor"
            } else {
                ""
            };
            let cause = format!(
                "is the same {} as on line {first}; keep one of the two rows{remark}",
                field.name()
            );
            return Entry::Invalid(vec![self.problem(account.line, field, cause)]);
        }
        entry
    }

    /// A secret may be in use, or left from an enrolment that was never finished. A wrong guess
    /// takes a user's second factor away, or locks them out.
    fn refuse_doubtful_totp(&self) -> Result<()> {
        let columns = &self.columns;
        let Some(secrets) =
            columns.name_of(Field::TotpSecret).filter(|_| !columns.is_chosen(Field::TotpEnabled))
        else {
            return Ok(());
        };
        let switch = columns.name_of(Field::TotpEnabled);
        if switch.is_some_and(|header| fold_header(header) != columns.source.optional_totp_switch) {
            return Ok(());
        }
        let mut first_secret = None;
        for record in self.records()? {
            let Record { line, cells: Ok(cells) } = record? else { continue };
            let cells = self.cells(line, &cells);
            if cells.text(Field::TotpEnabled).is_some() {
                return Ok(());
            }
            first_secret = first_secret.or(cells.text(Field::TotpSecret).map(|_| line));
        }
        let Some(line) = first_secret else { return Ok(()) };
        let other_cure = match switch {
            Some(switch) => {
                format!("or --map 'totpEnabled={switch}' if only those confirmed there are in use")
            }
            None => format!(
                "--map totpEnabled=COLUMN if another column says so, or --ignore '{secrets}'"
            ),
        };
        Err(Error::Fault(format!(
            "No column says whose TOTP is on, and line {line} has a secret; pass --map 'totpEnabled={secrets}' if every secret is in use, {other_cure}"
        )))
    }

    /// One date such as 25/03/2024 settles all those such as 03/04/2024.
    fn find_date_order(&self) -> Result<Option<DateOrder>> {
        let (mut possible, mut doubtful) = (DateOrder::ALL.to_vec(), None);
        for record in self.records()? {
            let Record { line, cells: Ok(cells) } = record? else { continue };
            for (position, column) in self.columns.dated() {
                let text = cells.get(position).and_then(Option::as_deref);
                let Some(text) = text.filter(|text| !dates::is_unmistakable(text)) else {
                    continue;
                };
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
