//! Reads `jocoso.toml` and files of secrets, however an editor saved them.

use std::fmt::Display;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use toml::{Table, Value};
use zeroize::Zeroizing;

use crate::domain::SharedSecret;
use crate::encoding::decode;
use crate::error::{Context, Error, Result};

const MAX_SECRET_BYTES: u64 = 1 << 16;
/// Each costs one more reading of the file.
const MOST_ODD_SPACES: usize = 2000;

/// By their dotted keys, in the file's order.
pub type Values = Table;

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

/// A file that holds one secret, without the line break or the byte-order mark that an editor adds.
pub fn read_secret(path: &Path) -> Result<SharedSecret> {
    read_secret_as(path, &path.display())
}

/// `name` is for errors.
pub(super) fn read_secret_as(path: &Path, name: &dyn Display) -> Result<SharedSecret> {
    let mut bytes = Zeroizing::new(Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_SECRET_BYTES + 1).read_to_end(&mut bytes))
        .context(format_args!("cannot read {name}"))?;
    if bytes.len() as u64 > MAX_SECRET_BYTES {
        return Err(Error::Fault(format!("{name} is too long to be a secret")));
    }
    let text = decode(&bytes)
        .map_err(|doubt| Error::Fault(format!("{name}: {doubt}; save it as UTF-8")))?;
    Ok(Zeroizing::new(text).trim().to_owned().into())
}

/// The text of a settings file, and its values. `name` is for errors.
pub fn parse(bytes: &[u8], name: &dyn Display) -> Result<(String, Values)> {
    let malformed = |detail: String| Error::Fault(format!("{name}: {detail}"));
    let text = decode(bytes).map_err(|doubt| malformed(format!("{doubt}; save it as UTF-8")))?;
    let text = with_plain_spaces(text);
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

/// Web pages and word processors give no-break and invisible spaces. Only those that the parser trips on
/// are replaced, so those inside a quoted value stay.
fn with_plain_spaces(mut text: String) -> String {
    let is_odd =
        |c: char| !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    for _ in 0..MOST_ODD_SPACES {
        let Some(span) = text.parse::<Table>().err().and_then(|error| error.span()) else { break };
        let Some(odd) =
            text.get(span.start..).and_then(|rest| rest.chars().next()).filter(|c| is_odd(*c))
        else {
            break;
        };
        text.replace_range(span.start..span.start + odd.len_utf8(), " ");
    }
    text
}

fn flatten(table: Table) -> impl Iterator<Item = (String, Value)> {
    table.into_iter().flat_map(|(name, value)| match value {
        Value::Table(keys) => {
            flatten(keys).map(|(key, value)| (format!("{name}.{key}"), value)).collect()
        }
        value => vec![(name, value)],
    })
}
