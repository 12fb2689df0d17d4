//! What the targets in `bin/` share. `scripts/fuzz` runs them.

pub mod import;
pub mod shop;

/// The first line, and the rest. Inputs are lines of text, so that a seed or a finding can be read.
pub fn first_line(bytes: &[u8]) -> (String, &[u8]) {
    let mut parts = bytes.splitn(2, |byte| *byte == b'\n');
    let line = String::from_utf8_lossy(parts.next().unwrap_or_default());
    (line.into_owned(), parts.next().unwrap_or_default())
}
