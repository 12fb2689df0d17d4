//! CSV and its relatives.

use std::fmt;
use std::io::{BufRead, Read};

use csv::{ByteRecord, ReaderBuilder};

use super::columns::header_score;
use super::input::UNREADABLE;
use super::options::ColumnChoice;
use super::record::{MAX_RECORD_BYTES, Record, too_long};
use crate::domain::Email;
use crate::error::{Context, Error, Result};

const DELIMITERS: [(u8, &str); 4] =
    [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")];
const MOST_LINES_ABOVE_HEADER: usize = 50;

/// Read after the last line. An unclosed quote swallows it, along with rows that would
/// otherwise be lost without a word.
const END: &str = "\n\u{4}\n";

pub struct Layout {
    pub delimiter: (u8, &'static str),
    lines_above: u64,
    pub headers: Vec<String>,
}

impl Layout {
    /// The header is the line, split in the way, that names the most fields that we know. The
    /// search ends at the first user, whose name could otherwise pose as a better header.
    pub fn of(start: &str, choices: &[ColumnChoice]) -> Result<Self> {
        let (mut best, mut best_score) = (None, 0);
        for (lines_above, line) in (0..).zip(start.lines().take(MOST_LINES_ABOVE_HEADER)) {
            let splits = DELIMITERS.map(|delimiter| (delimiter, split(line, delimiter.0)));
            if splits.iter().flat_map(|(_, cells)| cells).any(|cell| cell.parse::<Email>().is_ok())
            {
                break;
            }
            for (delimiter, headers) in splits {
                let score = header_score(&headers, choices);
                if score > best_score {
                    (best, best_score) = (Some(Self { delimiter, lines_above, headers }), score);
                }
            }
        }
        best.ok_or_else(|| {
            Error::fault("no header above the first email names an email column; add one, or name the column with --map email=COLUMN")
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
                let cells = cells(&record, self.delimiter.0);
                // Joined files repeat the header, and one from a chat ends its Markdown fence.
                let is_fence = matches!(&cells[..], [only] if only == "```");
                if cells.iter().any(|cell| !cell.is_empty()) && cells != self.headers && !is_fence {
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
            let cure = match delimiter {
                b'\t' => "between tabs, a cell cannot hold a tab or a line break".to_owned(),
                _ => format!("put text that holds {delimiters} in quotes"),
            };
            return Err(format!("has {width} columns where the header has {expected}; {cure}"));
        }
        // Two stray quotes make one cell of all that lies between them, another user included.
        let holds_a_row = |cell: &String| {
            cell.contains('\n')
                && cell.contains('@')
                && cell.split(char::from(delimiter)).count() >= expected
        };
        if cells.iter().any(holds_a_row) {
            return Err("has a quote that runs on into the next rows; close it".to_owned());
        }
        Ok(cells.into_iter().map(Some).collect())
    }
}

/// `mysql --batch` quotes nothing, so between tabs a quote never reaches past its cell.
fn csv_reader<R: Read>(delimiter: u8, text: R) -> csv::Reader<R> {
    let mut reader = ReaderBuilder::new();
    reader
        .delimiter(delimiter)
        .quoting(delimiter != b'\t')
        .has_headers(false)
        .flexible(true)
        .from_reader(text)
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    let record = csv_reader(delimiter, line.as_bytes()).byte_records().flatten().next();
    record.map(|record| cells(&record, delimiter)).unwrap_or_default()
}

fn cells(record: &ByteRecord, delimiter: u8) -> Vec<String> {
    let cell = |bytes| {
        let raw = String::from_utf8_lossy(bytes);
        let text =
            raw.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // The crate leaves the quotes on between tabs, and after `, `.
        let may_be_quoted = delimiter == b'\t' || raw.starts_with(' ');
        let inner = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        match inner.filter(|inner| may_be_quoted && !inner.replace("\"\"", "").contains('"')) {
            Some(inner) => inner.replace("\"\"", "\"").trim().to_owned(),
            None => text.to_owned(),
        }
    };
    record.iter().map(cell).collect()
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "text with {}, header on line {}", self.delimiter.1, self.lines_above + 1)
    }
}
