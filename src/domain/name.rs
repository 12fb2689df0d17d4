use std::str::FromStr;
use unicode_normalization::char::is_combining_mark;

use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Phrase, phrase};

const MAX_CHARACTERS: usize = 200;
const MOST_PLAIN_CHARACTERS: usize = 48;

/// What a user likes to be called: one line of printable text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

impl Name {
    /// Takes back a name that was parsed before it was stored.
    pub fn from_stored(name: String) -> Self {
        Self(name)
    }

    /// The nearest name to `typed`, for a step that cannot be asked for again.
    pub fn tidied(typed: &str) -> Option<Self> {
        typed
            .replace(is_unprintable, " ")
            .trim()
            .nfc()
            .take(MAX_CHARACTERS)
            .collect::<String>()
            .parse()
            .ok()
    }

    pub fn is_blank(typed: &str) -> bool {
        typed.chars().all(is_blank)
    }

    /// Whether it has no room for a link, a phone number or a long message.
    pub fn is_plain(&self) -> bool {
        let is_of_a_name = |c: char| c.is_alphabetic() || is_combining_mark(c) || "'’".contains(c);
        let mut words = self.0.split([' ', '-']).map(|it| it.trim_end_matches(['.', ',']));
        self.0.chars().count() <= MOST_PLAIN_CHARACTERS
            && words.all(|it| it.chars().all(is_of_a_name))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Name {
    type Err = Phrase;

    fn from_str(typed: &str) -> Result<Self, Phrase> {
        let typed = typed.trim_matches(is_blank);
        let name = if is_nfc(typed) { typed.to_owned() } else { typed.nfc().collect() };
        if !(1..=MAX_CHARACTERS).contains(&name.chars().count()) {
            return Err(phrase!("rule-name-length", most = MAX_CHARACTERS));
        }
        if name.chars().any(is_unprintable) {
            return Err(phrase!("rule-name-one-line"));
        }
        Ok(Self(name))
    }
}

impl TryFrom<String> for Name {
    type Error = Phrase;

    fn try_from(text: String) -> Result<Self, Phrase> {
        text.parse()
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// Characters that could drive a terminal, break a line or reorder the text around them.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
