//! CSV and its relatives.

use std::fmt;
use std::io::{BufRead, Read};

use csv::{ByteRecord, ReaderBuilder};

use super::columns::{ColumnChoice, header_score};
use super::input::UNREADABLE;
use super::record::{MAX_RECORD_BYTES, Record, too_long};
use crate::error::{Context, Error, Result};

const DELIMITERS: [(u8, &str); 4] =
    [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")];
const MOST_LINES_ABOVE_HEADER: usize = 50;

/// Read after the last line. An unclosed quote swallows it, along with rows that would
/// otherwise be lost without a word.
const END: &str = "\n\u{4}\n";

pub struct Layout {
    delimiter: (u8, &'static str),
    lines_above: u64,
    pub headers: Vec<String>,
}

impl Layout {
    /// The header is the line, split in the way, that names the most columns that we know.
    pub fn of(start: &str, choices: &[ColumnChoice]) -> Result<Self> {
        let (mut best, mut best_score) = (None, 0);
        for (lines_above, line) in (0..).zip(start.lines().take(MOST_LINES_ABOVE_HEADER)) {
            for delimiter in DELIMITERS {
                let headers =
                    csv_reader(delimiter.0, line.as_bytes()).byte_records().flatten().next();
                let headers = headers.map(|record| cells(&record)).unwrap_or_default();
                let score = header_score(&headers, choices);
                if score > best_score {
                    (best, best_score) = (Some(Self { delimiter, lines_above, headers }), score);
                }
            }
        }
        best.ok_or_else(|| {
            Error::fault("no header line names an email column; add a header, or name the column with --map email=COLUMN")
        })
    }

    pub fn records(
        &self,
        mut text: impl BufRead,
        needed_width: usize,
    ) -> Result<impl Iterator<Item = Result<Record>>> {
        let lines_skipped = self.lines_above + 1;
        for _ in 0..lines_skipped {
            text.skip_until(b'\n').context(UNREADABLE)?;
        }
        let mut reader = csv_reader(self.delimiter.0, text.chain(END.as_bytes()).take(0));
        let (mut record, mut is_done) = (ByteRecord::new(), false);
        Ok(std::iter::from_fn(move || {
            while !is_done {
                reader.get_mut().set_limit(MAX_RECORD_BYTES as u64);
                let line_before = lines_skipped + reader.position().line();
                let read = reader.read_byte_record(&mut record).context(UNREADABLE);
                let (bytes, end) = (record.as_slice(), END.trim_matches('\n').as_bytes());
                // Blank lines before a record count as part of it, so its line is found from its end.
                let breaks = bytes.iter().filter(|byte| **byte == b'\n').count() as u64;
                let line = (lines_skipped + reader.position().line())
                    .saturating_sub(breaks + 1)
                    .max(line_before);
                let fatal = match read {
                    Err(error) => Some(error),
                    Ok(_) if reader.get_ref().limit() == 0 => Some(too_long(line)),
                    Ok(_) if bytes.ends_with(END.as_bytes()) => {
                        Some(Error::Fault(format!("line {line}: a quote is never closed")))
                    }
                    Ok(has_record) if !has_record || bytes == end => break,
                    Ok(_) => None,
                };
                if let Some(error) = fatal {
                    is_done = true;
                    return Some(Err(error));
                }
                let cells = cells(&record);
                // Joined files repeat the header.
                if cells.iter().any(|cell| !cell.is_empty()) && cells != self.headers {
                    return Some(Ok(Record { line, cells: self.aligned(cells, needed_width) }));
                }
            }
            None
        }))
    }

    /// A cell in the wrong column would be misread, so a row of another width is not guessed at.
    fn aligned(
        &self,
        cells: Vec<String>,
        needed_width: usize,
    ) -> Result<Vec<Option<String>>, String> {
        let (width, expected, (delimiter, delimiters)) =
            (cells.len(), self.headers.len(), self.delimiter);
        if width < needed_width
            || (width > expected && cells[expected..].iter().any(|cell| !cell.is_empty()))
        {
            return Err(format!(
                "has {width} columns where the header has {expected}; put text that holds {delimiters} in quotes"
            ));
        }
        let is_a_row = |line: &str| {
            line.contains('@') && line.split(char::from(delimiter)).count() >= expected
        };
        if cells.iter().any(|cell| cell.lines().skip(1).any(is_a_row)) {
            return Err("has a quote that runs on into the next rows; close it".to_owned());
        }
        Ok(cells.into_iter().map(Some).collect())
    }
}

fn csv_reader<R: Read>(delimiter: u8, text: R) -> csv::Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text)
}

fn cells(record: &ByteRecord) -> Vec<String> {
    let cell = |bytes| {
        let raw = String::from_utf8_lossy(bytes);
        let text =
            raw.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // After `, ` a quote is no longer at the start of its cell, and the crate leaves it in.
        let quoted = text
            .strip_prefix('"')
            .and_then(|it| it.strip_suffix('"'))
            .filter(|_| raw.starts_with(' '));
        quoted.map_or_else(|| text.to_owned(), |inner| inner.replace("\"\"", "\""))
    };
    record.iter().map(cell).collect()
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "text with {}, header on line {}", self.delimiter.1, self.lines_above + 1)
    }
}
