//! Comparing words however they were typed.

use unicode_normalization::UnicodeNormalization;

/// Without case, accents, spaces or punctuation: `Correo electrónico` is `correoelectronico`.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    text.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// MongoDB wraps ids and dates in an object of one key.
pub fn unwrapped(header: &str) -> &str {
    header.trim_end_matches(".$numberLong").trim_end_matches(".$oid").trim_end_matches(".$date")
}

pub fn fold_header(header: &str) -> String {
    fold(unwrapped(header))
}

/// Whether `words`, between spaces, has `word`.
pub fn is_listed(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|listed| listed == word)
}
