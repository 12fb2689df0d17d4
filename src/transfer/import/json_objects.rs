//! Finding the objects of a JSON array, or of JSON Lines, one at a time.

use std::io::{BufRead, Bytes};

use serde_json::{Map, Value};

use super::input::UNREADABLE;
use super::record::{MAX_RECORD_BYTES, too_long};
use crate::error::{Context, Error, Result};

const FENCES: [&str; 2] = ["```", "~~~"];
const COMMENTS: [&str; 4] = ["//", "#", "/*", "--"];
/// The keys under which a file's one object may hold the list of users.
const WRAPPERS: [&str; 3] = ["\"users\"", "\"customers\"", "\"data\""];

/// What comes before the first user.
#[derive(Clone, Copy)]
pub struct Opening {
    bytes: usize,
    is_wrapped: bool,
}

impl Opening {
    /// `None` if the file is not JSON. That may follow comments, or any text and then a Markdown fence.
    pub fn of(start: &str) -> Option<Self> {
        let (mut bytes, mut may_begin, mut is_in_comment) = (0, true, false);
        for line in start.split_inclusive('\n') {
            let (text, begins) = (line.trim(), |marks: &[&str]| {
                marks.iter().any(|mark| line.trim_start().starts_with(mark))
            });
            if is_in_comment || begins(&COMMENTS) {
                is_in_comment = (is_in_comment || begins(&["/*"])) && !text.contains("*/");
            } else if may_begin && let Some(opening) = Self::at(start, bytes) {
                return Some(opening);
            } else if !text.is_empty() {
                may_begin = begins(&FENCES);
            }
            bytes += line.len();
        }
        None
    }

    fn at(start: &str, bytes: usize) -> Option<Self> {
        let rest = &start[bytes..];
        let wrapped = WRAPPERS
            .iter()
            .find_map(|key| after(rest, &["{", key, ":"]))
            .filter(|list| after(list, &["["]).is_some());
        match wrapped {
            Some(list) => Some(Self { bytes: start.len() - list.len(), is_wrapped: true }),
            None => [&["{"][..], &["[", "{"], &["[", "]"]]
                .iter()
                .find_map(|marks| after(rest, marks))
                .map(|_| Self { bytes, is_wrapped: false }),
        }
    }
}

/// What follows these marks, with any blanks between them.
fn after<'a>(text: &'a str, marks: &[&str]) -> Option<&'a str> {
    marks.iter().try_fold(text, |rest, mark| rest.trim_start().strip_prefix(mark))
}

/// Nested keys are joined with dots, as in `_id.$oid`.
pub type Fields = Vec<(String, String)>;

/// Finds where each object begins and ends, so that serde is given one at a time, with a line
/// number and a bound on its size.
pub struct Objects<R> {
    bytes: Bytes<R>,
    line: u64,
    is_in_array: bool,
    is_wrapped: bool,
    /// The `{` that showed the last object to be broken, and that opens the next.
    has_opened: bool,
}

impl<R: BufRead> Objects<R> {
    pub fn new(text: R, opening: Opening) -> Result<Self> {
        let mut objects = Self {
            bytes: text.bytes(),
            line: 1,
            is_in_array: false,
            is_wrapped: opening.is_wrapped,
            has_opened: false,
        };
        (0..opening.bytes).try_for_each(|_| objects.byte().map(drop))?;
        Ok(objects)
    }

    pub fn next(&mut self) -> Result<Option<(u64, Result<Fields, String>)>> {
        while !std::mem::take(&mut self.has_opened) {
            match (self.byte()?, self.is_in_array) {
                (Some(b'{'), _) => break,
                (Some(b'['), false) => self.is_in_array = true,
                (Some(b']'), true) => self.is_in_array = false,
                (Some(byte), _) if byte == b',' || byte.is_ascii_whitespace() => {}
                (Some(b'}'), false) if self.is_wrapped => self.is_wrapped = false,
                (Some(_), false) if self.is_wrapped => {
                    return Err(Error::Fault(format!(
                        "line {}: more follows the list of users; keep only the list",
                        self.line
                    )));
                }
                // A comment, or the end of a fence.
                (Some(b'/' | b'#' | b'`' | b'~'), _) => self.skip_line()?,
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
                    self.skip_line()?;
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

    fn skip_line(&mut self) -> Result<()> {
        while self.byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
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
