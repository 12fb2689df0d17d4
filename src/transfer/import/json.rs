//! A JSON array of objects, or objects one after another as in JSON Lines.

use std::collections::HashMap;
use std::io::{BufRead, Bytes};

use serde_json::{Map, Value};

use super::columns::unwrapped;
use super::input::UNREADABLE;
use super::record::{MAX_RECORD_BYTES, Record, too_long};
use crate::error::{Context, Error, Result};

const MOST_KEYS: usize = 2000;

/// Objects may leave keys out, so the columns are those of the whole file.
#[derive(Default)]
pub struct Layout {
    pub keys: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Layout {
    pub fn of(text: impl BufRead) -> Result<Self> {
        let (mut layout, mut objects) = (Self::default(), Objects::new(text));
        let mut first_flaw = None;
        while let Some((line, object)) = objects.next()? {
            let object =
                object.map_err(|flaw| first_flaw.get_or_insert(format!("line {line}: {flaw}")));
            for (key, _) in object.unwrap_or_default() {
                layout.positions.entry(same_key(&key)).or_insert_with(|| {
                    layout.keys.push(key);
                    layout.keys.len() - 1
                });
            }
            if layout.keys.len() > MOST_KEYS {
                return Err(Error::Fault(format!(
                    "line {line}: there are over {MOST_KEYS} different keys; export only those that are needed"
                )));
            }
        }
        first_flaw
            .filter(|_| layout.keys.is_empty())
            .map_or(Ok(layout), |flaw| Err(Error::Fault(flaw)))
    }

    pub fn records(&self, text: impl BufRead) -> impl Iterator<Item = Result<Record>> {
        let mut objects = Objects::new(text);
        let cells = |fields: Fields| {
            let mut cells = vec![None; self.keys.len()];
            for (key, value) in fields {
                let cell = self
                    .positions
                    .get(&same_key(&key))
                    .and_then(|position| cells.get_mut(*position));
                if cell.and_then(|cell| cell.replace(value)).is_some() {
                    return Err(format!("has the key {key} twice"));
                }
            }
            Ok(cells)
        };
        std::iter::from_fn(move || objects.next().transpose()).map(move |object| {
            object.map(|(line, fields)| Record { line, cells: fields.and_then(cells) })
        })
    }
}

fn same_key(key: &str) -> String {
    unwrapped(key).trim().to_lowercase()
}

/// Nested keys are joined with dots, as in `_id.$oid`.
type Fields = Vec<(String, String)>;

/// Finds where each object begins and ends, so that serde is given one at a time, with a line
/// number and a bound on its size.
struct Objects<R> {
    bytes: Bytes<R>,
    line: u64,
    is_in_array: bool,
    /// The `{` that showed the last object to be broken, and that opens the next.
    has_opened: bool,
}

impl<R: BufRead> Objects<R> {
    fn new(text: R) -> Self {
        Self { bytes: text.bytes(), line: 1, is_in_array: false, has_opened: false }
    }

    fn next(&mut self) -> Result<Option<(u64, Result<Fields, String>)>> {
        while !std::mem::take(&mut self.has_opened) {
            match (self.byte()?, self.is_in_array) {
                (Some(b'{'), _) => break,
                (Some(b'['), false) => self.is_in_array = true,
                (Some(b']'), true) => self.is_in_array = false,
                (Some(byte), _) if byte == b',' || byte.is_ascii_whitespace() => {}
                (None, false) => return Ok(None),
                (None, true) => {
                    return Err(Error::fault(
                        "the file ends inside its JSON array, so it was cut short; export it again",
                    ));
                }
                (Some(_), true) => {
                    return Err(Error::Fault(format!(
                        "line {}: the array must hold only objects",
                        self.line
                    )));
                }
                (Some(_), false) => {
                    let line = self.line;
                    while self.byte()?.is_some_and(|byte| byte != b'\n') {}
                    return Ok(Some((line, Err("is not a JSON object".to_owned()))));
                }
            }
        }
        let line = self.line;
        let (text, keys) = self.rest_of_object(line)?;
        // serde's own message may quote a value, and it keeps the last of a repeated key.
        let fields = match serde_json::from_slice(&text) {
            Ok(Value::Object(object)) if count_keys_in(object.values()) + object.len() == keys => {
                Ok(flatten("", object))
            }
            Ok(_) => Err("has a key twice".to_owned()),
            Err(_) => Err("is not valid JSON".to_owned()),
        };
        Ok(Some((line, fields)))
    }

    /// The object's text, and how many keys are written in it.
    fn rest_of_object(&mut self, line: u64) -> Result<(Vec<u8>, usize)> {
        let (mut text, mut depth, mut keys) = (vec![b'{'], 1_u32, 0);
        let (mut is_in_string, mut is_escaped) = (false, false);
        while depth > 0 {
            let Some(byte) = self.byte()? else { break };
            match byte {
                b'\n' => is_in_string = false,
                b'"' if !is_escaped => is_in_string = !is_in_string,
                b'{' if !self.is_in_array && text.ends_with(b"\n") => {
                    self.has_opened = true;
                    break;
                }
                b':' if !is_in_string => keys += 1,
                b'{' if !is_in_string => depth += 1,
                b'}' if !is_in_string => depth -= 1,
                _ => {}
            }
            is_escaped = byte == b'\\' && !is_escaped;
            text.push(byte);
            if text.len() > MAX_RECORD_BYTES {
                return Err(too_long(line));
            }
        }
        Ok((text, keys))
    }

    fn byte(&mut self) -> Result<Option<u8>> {
        let byte = self.bytes.next().transpose().context(UNREADABLE)?;
        self.line += u64::from(byte == Some(b'\n'));
        Ok(byte)
    }
}

fn count_keys_in<'a>(values: impl IntoIterator<Item = &'a Value>) -> usize {
    let count = |value: &Value| match value {
        Value::Object(object) => object.len() + count_keys_in(object.values()),
        Value::Array(items) => count_keys_in(items),
        _ => 0,
    };
    values.into_iter().map(count).sum()
}

fn flatten(prefix: &str, object: Map<String, Value>) -> Fields {
    let mut fields = Vec::with_capacity(object.len());
    for (key, value) in object {
        let key = if prefix.is_empty() { key } else { format!("{prefix}.{key}") };
        match value {
            Value::Object(inner) => fields.extend(flatten(&key, inner)),
            other => fields.push((key, cell(other))),
        }
    }
    fields
}

fn cell(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().to_owned(),
        Value::Array(items) => items.into_iter().map(cell).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
