//! Cells of a CSV file that stay text in a spreadsheet.

use serde_json::Value;

use crate::domain::rut;

/// RFC 4180.
pub(super) fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => quoted(guarded(text)),
        Value::Array(items) => {
            csv_cell(&items.iter().map(Value::to_string).collect::<Vec<_>>().join(" ").into())
        }
        other => other.to_string(),
    }
}

/// Of one of the shop's own fields. A spreadsheet would make 7 of `007`, and a date of `3-12`.
pub(super) fn field_cell(value: &Value) -> String {
    let looks_like_a_number = |text: &&str| {
        text.starts_with(|c: char| c.is_ascii_digit() || ".,($".contains(c))
            && !text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
            && rut(text).as_deref() != Ok(text)
    };
    match value.as_str().filter(looks_like_a_number) {
        Some(text) => quoted(format!("'{}", guarded(text))),
        None => csv_cell(value),
    }
}

fn quoted(text: String) -> String {
    if text.contains([',', ';', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// An apostrophe keeps a spreadsheet from running text as a formula.
fn guard(text: &str) -> String {
    let could_run =
        text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '"', '\'']);
    if could_run { format!("'{text}") } else { text.to_owned() }
}

fn guarded(text: &str) -> String {
    text.split(';').map(guard).collect::<Vec<_>>().join(";")
}

/// A spreadsheet that expects another separator than the file's starts a cell after each of those,
/// in quotes or not. Every cell is already guarded after its semicolons.
pub(super) fn guarded_after_commas(cell: String) -> String {
    match cell.split_once(',') {
        Some((first, rest)) => {
            rest.split(',').fold(first.to_owned(), |all, it| all + "," + &guard(it))
        }
        None => cell,
    }
}

pub(super) fn from_spreadsheet_text(text: &str) -> String {
    text.split(';')
        .map(|part| part.strip_prefix('\'').unwrap_or(part))
        .collect::<Vec<_>>()
        .join(";")
}
