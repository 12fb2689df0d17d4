//! Which column holds what, by its header.

mod unread;

use super::field::Field;
use super::folding::fold_header;
use super::options::{ColumnChoice, Options};
use super::report::UsedColumn;
use super::sources::{self, Source};
use crate::config::ShopField;
use crate::error::{Error, Result};

/// How much a line looks like the header. Zero if it names no email column.
pub fn header_score(cells: &[String], choices: &[ColumnChoice]) -> usize {
    let cells: Vec<_> =
        cells.iter().map(|cell| fold_header(cell)).filter(|cell| !cell.is_empty()).collect();
    let is_named = |field: Field| {
        let chosen =
            choices.iter().filter(|it| it.field == field).map(|it| fold_header(&it.column));
        let known = sources::ALL.iter().flat_map(|source| headers_of(source, field));
        chosen.chain(known.map(str::to_owned)).any(|header| cells.contains(&header))
    };
    if is_named(Field::Email) {
        Field::ALL.iter().filter(|field| is_named(**field)).count()
    } else {
        0
    }
}

fn headers_of(source: &Source, field: Field) -> impl Iterator<Item = &'static str> + use<> {
    source
        .columns
        .iter()
        .filter(move |(named, _)| *named == field)
        .map(|(_, header)| *header)
        .chain(field.headers())
}

pub struct Columns {
    pub source: &'static Source,
    pub id_prefix: &'static str,
    headers: Vec<String>,
    /// Empty for a column that is to be passed over, which then matches nothing.
    folded: Vec<String>,
    /// Each column that is read in the usual way, by its position.
    used: Vec<(usize, Field)>,
    /// Those that the source reads in its own.
    pub side: Vec<(&'static str, usize)>,
    /// The fields that `--map` names. The source has no say in which columns those come from.
    chosen: Vec<Field>,
    unread: Vec<usize>,
    pub shop_fields: Vec<(usize, ShopField)>,
}

impl Columns {
    /// `start` is the file's first lines.
    pub fn new(headers: Vec<String>, start: &str, options: &Options) -> Result<Self> {
        let choices = &options.columns;
        let mut folded: Vec<_> =
            headers.iter().map(|header| fold_unless_ignored(header, &options.ignored)).collect();
        let source = options.source.unwrap_or_else(|| recognise(&headers, &folded, start, choices));
        for header in folded.iter_mut().filter(|header| header.starts_with(source.prefix)) {
            header.drain(..source.prefix.len());
        }
        let chosen: Vec<_> = choices.iter().map(|choice| choice.field).collect();
        let has_all =
            |signs: &&str| signs.split(' ').all(|sign| headers.iter().any(|it| it == sign));
        let is_sure = options.source.is_some() || source.sure_signs.iter().any(has_all);
        let id_prefix =
            if is_sure && !chosen.contains(&Field::ExternalId) { source.id_prefix } else { "" };
        let mut columns = Self {
            source,
            id_prefix,
            headers,
            folded,
            used: Vec::new(),
            side: Vec::new(),
            chosen,
            unread: Vec::new(),
            shop_fields: Vec::new(),
        };
        for choice in choices.iter().filter(|choice| !choice.column.is_empty()) {
            columns.used.push((columns.position_of(&choice.column)?, choice.field));
        }
        for (field, chosen) in &options.shop_fields {
            // Only our own export's header is taken unasked: a guess must not give a consent.
            let usual = || {
                columns
                    .folded
                    .iter()
                    .position(|it| *it == fold_header(&ShopField::key(&field.name)))
            };
            let position = match chosen.as_deref() {
                Some("") => None,
                Some(column) => Some(columns.position_of(column)?),
                None => usual(),
            };
            columns.shop_fields.extend(position.map(|it| (it, field.clone())));
        }
        if source.is_own {
            Field::ONLY_OURS
                .into_iter()
                .try_for_each(|field| columns.use_header(field, field.name()))?;
        }
        let is_left_out =
            |field| choices.iter().any(|it| it.field == field && it.column.is_empty());
        for field in Field::ALL.iter().copied().filter(|field| !is_left_out(*field)) {
            headers_of(source, field).try_for_each(|header| columns.use_header(field, header))?;
        }
        columns.use_side_columns(is_left_out, is_sure);
        if columns.name_of(Field::Email).is_none() {
            return Err(Error::Fault(format!(
                "no column is the email; name it with --map email=COLUMN ({})",
                columns.listing()
            )));
        }
        columns.unread =
            (0..columns.headers.len()).filter(|position| columns.is_unread(*position)).collect();
        columns.refuse_unread().map(|()| columns)
    }

    /// Of the column that `--map` names.
    fn position_of(&self, column: &str) -> Result<usize> {
        let exact = self.headers.iter().position(|header| header == column);
        let position =
            exact.or_else(|| self.folded.iter().position(|header| *header == fold_header(column)));
        position.ok_or_else(|| {
            Error::Fault(format!(
                "--map names {column}, which is not a column ({})",
                self.listing()
            ))
        })
    }

    pub fn header(&self, position: usize) -> &str {
        &self.headers[position]
    }

    fn shop_fields_at(&self, position: usize) -> impl Iterator<Item = &ShopField> {
        self.shop_fields.iter().filter(move |it| it.0 == position).map(|it| &it.1)
    }

    fn use_header(&mut self, field: Field, header: &str) -> Result<()> {
        if self.of(field).next().is_some() && !field.can_ban() {
            return Ok(());
        }
        let is_free = |position: &usize| {
            self.fields_at(*position).all(|taken| {
                // A secret's own column may be what says that TOTP is on.
                (taken, field) == (Field::TotpEnabled, Field::TotpSecret)
                    // A column that `--map` gives another meaning keeps its own too.
                    || field.guards() && !taken.guards()
            })
        };
        let found: Vec<_> = (0..self.folded.len())
            .filter(|position| self.folded[*position] == header)
            .filter(is_free)
            .collect();
        if let [first, second, ..] = found[..]
            && !field.can_ban()
        {
            let (first, second, field) =
                (&self.headers[first], &self.headers[second], field.name());
            return Err(Error::Fault(format!(
                "both {first} and {second} could be the {field}; remove one, or choose with --map {field}=COLUMN"
            )));
        }
        self.used.extend(found.into_iter().map(|position| (position, field)));
        Ok(())
    }

    fn use_side_columns(&mut self, is_left_out: impl Fn(Field) -> bool, is_sure: bool) {
        let is_wanted = |field| match field {
            // A hash needs its side columns, whichever column it is in itself.
            Field::PasswordHash => !is_left_out(field),
            _ if self.chosen.contains(&field) => false,
            // A table that only looks like the source's keeps its own ids.
            Field::ExternalId => is_sure || self.of(field).next().is_none(),
            _ => true,
        };
        let wanted = self.source.side_columns.iter().filter(|(field, _)| is_wanted(*field));
        self.side = wanted
            .filter_map(|(_, header)| {
                Some((*header, self.folded.iter().position(|it| it == header)?))
            })
            .collect();
    }

    /// The side columns that are in use, with the field that each serves.
    fn serving(&self) -> impl Iterator<Item = (usize, Field)> {
        self.source.side_columns.iter().filter_map(|(field, header)| {
            self.side
                .iter()
                .find(|(used, _)| used == header)
                .map(|(_, position)| (*position, *field))
        })
    }

    fn fields_at(&self, position: usize) -> impl Iterator<Item = Field> {
        let all = self.used.iter().copied().chain(self.serving());
        all.filter(move |(used, _)| *used == position).map(|(_, field)| field)
    }

    fn listing(&self) -> String {
        format!("the columns are: {}", self.headers.join(", "))
    }

    /// The position and the header of each usual column of a field.
    pub fn of(&self, field: Field) -> impl Iterator<Item = (usize, &str)> {
        let positions =
            self.used.iter().filter(move |(_, used)| *used == field).map(|(position, _)| *position);
        positions.map(|position| (position, self.headers[position].as_str()))
    }

    /// Of its usual column, or else of a side column.
    pub fn name_of(&self, field: Field) -> Option<&str> {
        let (position, _) =
            self.used.iter().copied().chain(self.serving()).find(|(_, used)| *used == field)?;
        Some(&self.headers[position])
    }

    pub fn is_chosen(&self, field: Field) -> bool {
        self.chosen.contains(&field)
    }

    pub fn has_header(&self, folded: &str) -> bool {
        self.folded.iter().any(|header| header == folded)
    }

    pub fn unread(&self) -> impl Iterator<Item = (usize, &str)> {
        self.unread.iter().map(|position| (*position, self.headers[*position].as_str()))
    }

    /// The columns in which it matters which day a date is.
    pub fn dated(&self) -> impl Iterator<Item = (usize, &str)> {
        self.of(Field::CreatedAt).chain(self.of(Field::BannedUntil))
    }

    pub fn needed_width(&self) -> usize {
        self.used
            .iter()
            .copied()
            .chain(self.serving())
            .map(|(position, _)| position)
            .chain(self.shop_fields.iter().map(|it| it.0))
            .max()
            .map_or(0, |last| last + 1)
    }

    /// The columns that are used, and the headers of the others.
    pub fn describe(&self) -> (Vec<UsedColumn>, Vec<String>) {
        let (mut used, mut ignored) = (Vec::new(), Vec::new());
        for (position, header) in self.headers.iter().enumerate() {
            let fields = self
                .fields_at(position)
                .enumerate()
                .filter(|(index, field)| *index == 0 || field.can_ban());
            let own = self.shop_fields_at(position).map(|it| ShopField::key(&it.name));
            let names: Vec<_> =
                fields.map(|(_, field)| field.name().to_owned()).chain(own).collect();
            used.extend(
                names.iter().cloned().map(|field| UsedColumn { column: header.clone(), field }),
            );
            if !header.is_empty() && names.is_empty() {
                ignored.push(header.clone());
            }
        }
        (used, ignored)
    }
}

/// `--ignore a` also passes over a JSON file's `a.b`.
fn fold_unless_ignored(header: &str, ignored: &[String]) -> String {
    let mut names =
        header.match_indices('.').map(|(end, _)| &header[..end]).chain([header]).map(fold_header);
    if names.any(|name| ignored.iter().any(|it| fold_header(it) == name)) {
        String::new()
    } else {
        fold_header(header)
    }
}

/// `folded` lacks the headers that are ignored. Our own export stays ours without any but its id.
fn recognise(
    headers: &[String],
    folded: &[String],
    start: &str,
    choices: &[ColumnChoice],
) -> &'static Source {
    let is_id_chosen = choices.iter().any(|choice| fold_header(&choice.column) == "id");
    let has = |source: &Source, mark: &str| {
        folded.iter().any(|header| header == mark)
            || source.is_own && mark != "id" && headers.iter().any(|it| fold_header(it) == mark)
    };
    let is_marked = |source: &Source| {
        source.marks.iter().any(|marks| marks.split(' ').all(|mark| has(source, mark)))
    };
    let mut sources = sources::ALL.into_iter().filter(|source| !(source.is_own && is_id_chosen));
    sources.find(|source| is_marked(source) && (source.fits)(start)).unwrap_or(&Source::UNKNOWN)
}
