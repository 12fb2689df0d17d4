//! Aligned columns, measured as a terminal shows them.

use std::io::{self, Write};
use std::marker::PhantomData;

use unicode_width::UnicodeWidthStr;

use super::fitting::{self, Fit, Layout};
use super::text::printable;
use crate::domain::Timestamp;

pub trait Tabular {
    /// Each column's heading, and what it may do where a terminal is too narrow.
    const COLUMNS: &[(&str, Fit)];

    fn cells(&self) -> Vec<String>;

    /// The same, where space is short.
    fn brief_cells(&self) -> Vec<String> {
        self.cells()
    }
}

/// Rows are written part by part, so a million need no memory. A later part may widen a column.
pub struct Table<T> {
    /// The terminal's width. `None` for a pipe, which gets everything.
    room: Option<usize>,
    widths: Vec<usize>,
    /// Once the rows have not fitted.
    layout: Option<Layout>,
    of: PhantomData<T>,
}

impl<T: Tabular> Table<T> {
    pub fn new(room: Option<usize>) -> Self {
        Self { room, widths: Vec::new(), layout: None, of: PhantomData }
    }

    pub fn write(&mut self, items: &[T], out: &mut impl Write) -> io::Result<()> {
        let rows_of = |cells: fn(&T) -> Vec<String>, with_headings: bool| -> Vec<Vec<String>> {
            let headings = with_headings
                .then(|| T::COLUMNS.iter().map(|(heading, _)| (*heading).to_owned()).collect());
            let printable = |item| cells(item).iter().map(|cell| printable(cell)).collect();
            headings.into_iter().chain(items.iter().map(printable)).collect()
        };
        let rows = rows_of(T::cells, self.widths.is_empty());
        self.widths.resize(T::COLUMNS.len(), 0);
        widen(&mut self.widths, &rows);
        let Some(room) = self.room.filter(|room| fitting::total(&self.widths) > *room) else {
            return rows
                .iter()
                .try_for_each(|row| writeln!(out, "{}", fitting::aligned(row, &self.widths)));
        };
        let rows = rows_of(T::brief_cells, self.layout.is_none());
        let layout = self.layout.get_or_insert_with(|| {
            let mut widths = vec![0; T::COLUMNS.len()];
            widen(&mut widths, &rows);
            Layout::new(T::COLUMNS.iter().map(|(_, fit)| *fit).zip(widths).collect(), room)
        });
        rows.iter().flat_map(|row| layout.lines(row)).try_for_each(|line| writeln!(out, "{line}"))
    }

    /// The headings of the columns that had no room.
    pub fn left_out(&self) -> Vec<&'static str> {
        let is_left_out =
            |index: &usize| self.layout.as_ref().is_some_and(|layout| !layout.shows(*index));
        (0..T::COLUMNS.len()).filter(is_left_out).map(|index| T::COLUMNS[index].0).collect()
    }
}

fn widen(widths: &mut [usize], rows: &[Vec<String>]) {
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
}

pub fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| value.to_string())
}

pub fn yes_or_no(answer: bool) -> String {
    if answer { "yes" } else { "no" }.to_owned()
}

/// As in `01-31 09:15`, in UTC like the whole time.
pub fn brief_time(time: Timestamp) -> String {
    time.to_string().chars().skip(5).take(11).collect::<String>().replace('T', " ")
}
