//! Comparing words however they were typed.

use unicode_normalization::UnicodeNormalization;

/// Without case, accents, spaces or punctuation: `Correo electrónico` is `correoelectronico`.
pub fn fold(text: &str) -> String {
    text.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
