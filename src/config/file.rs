//! Reads `jocoso.toml`, however an editor saved it.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use toml::{Table, Value};

use crate::encoding::Detector;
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
    let text = decode(&bytes).map_err(|doubt| malformed(format!("{doubt}; save it as UTF-8")))?;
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

fn decode(bytes: &[u8]) -> Result<String, String> {
    let mut detector = Detector::default();
    detector.feed(bytes);
    let (text, is_damaged) = detector.finish()?.decode_with_bom_removal(bytes);
    if is_damaged {
        return Err("the text is damaged".to_owned());
    }
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}
