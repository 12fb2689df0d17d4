//! Finding a user by what someone types, whatever its case and accents.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const MOST_WORDS: usize = 6;

/// Without case or accents. The search index holds its results, so a change here needs a migration.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.nfkd().filter(|c| !is_combining_mark(*c)).flat_map(char::to_lowercase) {
        // Unicode does not take these apart.
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            other => folded.push(other),
        }
    }
    folded
}

/// What a search may begin, besides the email as it is stored: the email without its accents, and
/// the name from each of its words on.
pub fn terms(email: &str, name: Option<&str>) -> Vec<String> {
    let name = name.map(fold).unwrap_or_default();
    let after_gaps = name.match_indices([' ', '-']).map(|(index, _)| &name[index + 1..]);
    let from_words =
        [name.as_str()].into_iter().chain(after_gaps).filter(|it| it.starts_with(|c| c != ' '));
    let plain_email = (!email.is_ascii()).then(|| fold(email)).filter(|folded| folded != email);
    from_words.take(MOST_WORDS).map(str::to_owned).chain(plain_email).collect()
}

/// For a value that has the standard form of a phone number or a RUT. Those are found only whole,
/// so the term starts with a character that no name has.
pub fn number_term(value: &str) -> Option<String> {
    let digits = value.strip_prefix('+').or(value.split_once('-').map(|(body, _)| body))?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| format!("\u{1}{value}"))
}

/// The first in order of a user's terms, the email included, that `folded` begins.
pub fn first_begun(folded: &str, email: &str, name: Option<&str>) -> Option<String> {
    terms(email, name)
        .into_iter()
        .chain([email.to_owned()])
        .filter(|term| term.starts_with(folded))
        .min()
}

/// Whether each word of `folded` is in the email or the name. People give surnames first, too.
pub fn is_inside(folded: &str, email: &str, name: Option<&str>) -> bool {
    let texts = [email, name.unwrap_or_default()].map(fold);
    let mut words = folded.split([' ', ',']).filter(|it| !it.is_empty()).peekable();
    words.peek().is_some() && words.all(|word| texts.iter().any(|text| text.contains(word)))
}
