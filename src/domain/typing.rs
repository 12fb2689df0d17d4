//! What people and their clipboards put between the digits of a number.

use unicode_normalization::UnicodeNormalization;

use super::is_unprintable;

/// Without spaces, dashes, dots or brackets, nor the invisible marks that a phone's contact list
/// puts around a number. Wide digits become plain ones.
pub(super) fn without_separators(typed: &str) -> String {
    let is_separator = |c: &char| {
        c.is_whitespace()
            || is_unprintable(*c)
            || ".,()/-\u{ad}\u{b7}\u{2060}\u{2212}\u{feff}".contains(*c)
            || ('\u{200b}'..='\u{2015}').contains(c)
    };
    typed.nfkc().filter(|c| !is_separator(c)).collect()
}
