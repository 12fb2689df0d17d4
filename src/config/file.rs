//! Reads `jocoso.toml`, however an editor saved it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;

use toml::{Table, Value};

use crate::encoding::Detector;
use crate::error::{Context, Error, Result};

/// By their dotted keys.
pub type Values = BTreeMap<String, Value>;

/// A missing file has no values.
pub fn read(path: &Path) -> Result<Values> {
    let bytes = match std::fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Vec::new()
        }
        other => other.context(format_args!("cannot read {}", path.display()))?,
    };
    parse(&bytes, &path.display()).map(|(_, values)| values)
}

/// The text of a settings file, and its values. `name` is for errors.
pub fn parse(bytes: &[u8], name: &dyn Display) -> Result<(String, Values)> {
    let malformed = |detail: String| Error::Fault(format!("{name}: {detail}"));
    let text = decode(bytes).map_err(|doubt| malformed(format!("{doubt}; save it as UTF-8")))?;
    // The parser's full message quotes the line, which may hold a secret.
    let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let (line, cause) = (before.matches('\n').count() + 1, error.message().replace('\n', "; "));
        malformed(format!(
            "line {line}: {cause}; write each setting as key = \"value\", with straight quotes"
        ))
    })?;
    Ok((text, flatten(table).collect()))
}

fn flatten(table: Table) -> impl Iterator<Item = (String, Value)> {
    table.into_iter().flat_map(|(name, value)| match value {
        Value::Table(keys) => {
            flatten(keys).map(|(key, value)| (format!("{name}.{key}"), value)).collect()
        }
        value => vec![(name, value)],
    })
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let mut detector = Detector::default();
    detector.feed(bytes);
    let (text, is_damaged) = detector.finish()?.decode_with_bom_removal(bytes);
    if is_damaged {
        return Err("the text is damaged".to_owned());
    }
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}
