//! What a system did to a typed password before it hashed it.

use unicode_normalization::UnicodeNormalization;

use crate::domain::Password;

pub(super) const TRIMMED: &str = "trimmed:";
/// What PHP's `trim` takes off.
const BLANKS: [char; 6] = [' ', '\t', '\n', '\r', '\0', '\x0b'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    None,
    Trimmed,
    /// Trimmed, and with PHP's `addslashes`.
    Slashed,
    /// Perhaps with `addslashes`, and nothing else.
    PerhapsSlashed,
    /// Trimmed, and with PHP's `stripslashes`.
    Unslashed,
    /// In Unicode's NFKC.
    Normalized,
}

const MARKS: [(&str, Treatment); 4] = [
    (TRIMMED, Treatment::Trimmed),
    ("slashed:", Treatment::Slashed),
    ("unslashed:", Treatment::Unslashed),
    ("nfkc:", Treatment::Normalized),
];

/// Release 1 stored no marks, so these go by how a hash begins. The first two are WordPress's own.
/// The last is any PHP program's bcrypt, which WordPress writes with a plugin.
const IMPLIED: [(&str, Treatment); 3] = [
    ("$P$", Treatment::Slashed),
    ("$wp$2y$", Treatment::Slashed),
    ("imported:$2y$", Treatment::PerhapsSlashed),
];

/// The mark that `text` begins with, or nothing.
pub(super) fn mark_of(text: &str) -> &'static str {
    MARKS.iter().find(|(mark, _)| text.starts_with(mark)).map_or("", |(mark, _)| mark)
}

impl Treatment {
    pub(super) fn split(text: &str) -> (Self, &str) {
        let found = MARKS.iter().chain(&IMPLIED).find(|(start, _)| text.starts_with(start));
        (found.map_or(Self::None, |(_, treatment)| *treatment), &text[mark_of(text).len()..])
    }

    /// The hash, with a mark unless its own form says as much.
    pub fn marked(self, hash: &str) -> String {
        let mark =
            MARKS.iter().find(|(_, treatment)| *treatment == self && Self::split(hash).0 != self);
        [mark.map_or("", |(mark, _)| mark), hash].concat()
    }

    /// What may have been hashed. A system's forms and its programming interface can differ in this.
    pub fn forms(self, typed: &Password) -> Vec<Password> {
        let text = typed.expose();
        let mut forms: Vec<Password> = match self {
            Self::None => return vec![typed.clone()],
            Self::Trimmed => vec![trim(text).to_owned().into()],
            Self::Slashed => {
                vec![add_slashes(trim(text)).into(), trim(text).to_owned().into(), typed.clone()]
            }
            Self::PerhapsSlashed => vec![typed.clone(), add_slashes(text).into()],
            Self::Unslashed => vec![
                trim(&strip_slashes(text)).to_owned().into(),
                trim(text).to_owned().into(),
                typed.clone(),
            ],
            Self::Normalized => vec![text.nfkc().collect::<String>().into()],
        };
        // Otherwise a space would open an account that has the hash of nothing.
        forms.retain(|form| !form.expose().is_empty());
        forms.dedup();
        forms
    }

    /// What is left of `typed`, if blanks around it played no part in matching the form `matched`.
    pub fn without_unchecked_blanks(
        self,
        typed: &Password,
        matched: &Password,
    ) -> Option<Password> {
        let has_blanks = |password: &Password| trim(password.expose()) != password.expose();
        let are_unchecked = match self {
            Self::Trimmed => true,
            Self::Slashed | Self::Unslashed => has_blanks(typed) && !has_blanks(matched),
            Self::None | Self::PerhapsSlashed | Self::Normalized => false,
        };
        are_unchecked.then(|| trim(typed.expose()).to_owned().into())
    }
}

fn trim(text: &str) -> &str {
    text.trim_matches(BLANKS)
}

fn add_slashes(text: &str) -> String {
    let slashed = |c| matches!(c, '\'' | '"' | '\\').then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(slashed).collect()
}

fn strip_slashes(text: &str) -> String {
    let mut letters = text.chars();
    std::iter::from_fn(|| {
        letters.next().and_then(|c| if c == '\\' { letters.next() } else { Some(c) })
    })
    .collect()
}
