use crate::domain::is_unprintable;

/// Users' text must not be able to drive the operator's terminal.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}
