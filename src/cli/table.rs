//! Aligned columns, measured as a terminal shows them.

use std::io::{self, Write};
use std::marker::PhantomData;

use unicode_width::UnicodeWidthStr;

use super::text::printable;

pub trait Tabular {
    const HEADINGS: &[&str];

    fn cells(&self) -> Vec<String>;
}

/// Rows are written part by part, so a million need no memory. A later part may widen a column.
pub struct Table<T> {
    widths: Vec<usize>,
    of: PhantomData<T>,
}

impl<T: Tabular> Table<T> {
    pub fn new() -> Self {
        Self { widths: Vec::new(), of: PhantomData }
    }

    pub fn write(&mut self, items: &[T], out: &mut impl Write) -> io::Result<()> {
        let headings =
            self.widths.is_empty().then(|| T::HEADINGS.iter().map(|it| (*it).to_owned()).collect());
        let cells = |item: &T| item.cells().iter().map(|cell| printable(cell)).collect();
        let rows: Vec<Vec<String>> = headings.into_iter().chain(items.iter().map(cells)).collect();
        self.widths.resize(T::HEADINGS.len(), 0);
        for row in &rows {
            for (width, cell) in self.widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }
        for row in &rows {
            let padded = |(cell, width): (&String, &usize)| {
                format!("{cell}{}  ", " ".repeat(width - cell.width()))
            };
            writeln!(
                out,
                "{}",
                row.iter().zip(&self.widths).map(padded).collect::<String>().trim_end()
            )?;
        }
        Ok(())
    }
}

pub fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| value.to_string())
}

pub fn yes_or_no(answer: bool) -> String {
    if answer { "yes" } else { "no" }.to_owned()
}
