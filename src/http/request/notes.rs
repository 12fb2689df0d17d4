//! What a browser remembers for the pages. Its user could write any of it, so none of it proves
//! anything.

use std::time::Duration;

use base64::prelude::*;

use super::cookies::{BROWSER_STAYS_KNOWN, Jar, Kind};

#[derive(Clone, Copy, PartialEq)]
pub enum Note {
    /// Chosen by `?lang=`.
    Language,
    /// How it last signed in, and never as whom.
    LastWay,
    /// Typed on the way to signing in. An address would keep it in the history, after signing out too.
    Email,
    /// Typed into the account page before a confirmation interrupted, after its user's id.
    NewEmail,
    /// The same for a form of the console.
    ConsoleForm,
    /// It asked for a change of email, so it is told if that ends unfinished.
    EmailChange,
    /// Its sign-in ended at the form for the required fields, which it has yet to send.
    MissingFields,
    /// What its last form did. Anyone can write an address that says so.
    Outcome,
}

impl Note {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Language => "language",
            Self::LastWay => "way",
            Self::Email => "email",
            Self::NewEmail => "new_email",
            Self::ConsoleForm => "console_form",
            Self::EmailChange => "email_change",
            Self::MissingFields => "missing_fields",
            Self::Outcome => "outcome",
        }
    }

    fn lifetime(self) -> Duration {
        match self {
            Self::Language | Self::LastWay => BROWSER_STAYS_KNOWN,
            Self::Email | Self::NewEmail | Self::ConsoleForm | Self::Outcome => {
                Duration::from_mins(30)
            }
            Self::EmailChange | Self::MissingFields => Duration::from_hours(14 * 24),
        }
    }
}

impl Jar<'_> {
    pub fn note(&self, note: Note) -> Option<String> {
        let encoded: String = self.get(Kind::Note(note))?;
        String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(encoded).ok()?).ok()
    }

    /// In base64url, since Caddy's file passes on no other characters of our cookies.
    pub fn keep_note(&self, note: Note, text: &str) {
        self.set(Kind::Note(note), &BASE64_URL_SAFE_NO_PAD.encode(text), note.lifetime());
    }

    pub fn drop_note(&self, note: Note) {
        self.unset(Kind::Note(note));
    }
}
