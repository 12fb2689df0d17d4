//! Reads `jocoso.toml`, however an editor saved it.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use toml::{Table, Value};

use crate::error::{Context, Error, Result};

/// The file's values by `section.key`. A missing file has none.
pub fn read(path: &Path) -> Result<BTreeMap<String, Value>> {
    let bytes = match std::fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Vec::new()
        }
        other => other.context(format_args!("cannot read {}", path.display()))?,
    };
    let malformed = |detail: String| Error::Fault(format!("{}: {detail}", path.display()));
    let text =
        decode(&bytes).ok_or_else(|| malformed("the text is damaged; save it as UTF-8".into()))?;
    // The parser's full message quotes the line, which may hold a secret.
    let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let (line, cause) = (before.matches('\n').count() + 1, error.message().replace('\n', "; "));
        malformed(format!(
            "line {line}: {cause}; write each setting as key = \"value\", with straight quotes"
        ))
    })?;
    let mut values = BTreeMap::new();
    for (section, value) in table {
        match value {
            Value::Table(keys) => {
                values.extend(
                    keys.into_iter().map(|(key, value)| (format!("{section}.{key}"), value)),
                );
            }
            stray => drop(values.insert(section, stray)),
        }
    }
    Ok(values)
}

fn decode(bytes: &[u8]) -> Option<String> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [_, 0, ..] => (UTF_16LE, 0),
        [0, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let text =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..])?;
    Some(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}
