//! What the console has just done, as a redirect tells its next page in `?did=`.

use crate::domain::{Phrase, phrase};
use crate::http::pages::kit::Done;
use crate::http::request::{Jar, Note, with_field};

#[derive(Debug, Clone, Copy, PartialEq, Eq, rocket::FromFormField)]
pub enum Did {
    Unlocked,
    ResetSent,
    SignedOut,
    Removed,
    Saved,
    Deleted,
    Erased,
    ErasedButForCopies,
    ErasedButForTonight,
    Recovered,
    Invited,
    Withdrawn,
    // These five changed nothing.
    Nothing,
    Outdated,
    Interrupted,
    InvitationGone,
    InvitationAccepted,
}

impl Did {
    pub fn shown_at(self, jar: &Jar, address: impl AsRef<str>) -> String {
        let address = address.as_ref();
        let (page, fragment) = address.split_at(address.find('#').unwrap_or(address.len()));
        jar.keep_note(Note::Outcome, &format!("{self:?} {page}"));
        with_field(page, "did", &format!("{self:?}")) + fragment
    }

    /// News is believed only of the browser that brought it about, and only about that page.
    pub fn is_credible(self, jar: &Jar, page: &str) -> bool {
        match self {
            // Back leads there also after the form was sent again.
            Self::Interrupted => jar.note(Note::ConsoleForm).is_some(),
            _ => jar.note(Note::Outcome) == Some(format!("{self:?} {page}")),
        }
    }

    pub fn is_success(self) -> bool {
        !matches!(
            self,
            Self::Nothing
                | Self::Outdated
                | Self::Interrupted
                | Self::InvitationGone
                | Self::InvitationAccepted
        )
    }

    /// What the sign-in page tells an admin whom their own change has signed out.
    pub fn for_own_account(self) -> Done {
        match self {
            Self::Deleted | Self::Erased | Self::ErasedButForCopies | Self::ErasedButForTonight => {
                Done::Deleted
            }
            Self::SignedOut => Done::SignedOut,
            Self::Recovered => Done::Mailed,
            _ => Done::SavedAndSignedOut,
        }
    }

    pub fn words(self) -> Phrase {
        match self {
            Self::Unlocked => phrase!("console-done-unlocked"),
            Self::ResetSent => phrase!("console-done-reset-sent"),
            Self::SignedOut => phrase!("console-done-signed-out"),
            Self::Removed => phrase!("console-done-removed"),
            Self::Saved => phrase!("console-done-saved"),
            Self::Deleted => phrase!("console-done-deleted"),
            Self::Erased => phrase!("console-done-erased"),
            Self::ErasedButForCopies => phrase!("console-done-erased-but-for-copies"),
            Self::ErasedButForTonight => phrase!("console-done-erased-but-for-tonight"),
            Self::Recovered => phrase!("console-done-recovered"),
            Self::Invited => phrase!("console-done-invited"),
            Self::Withdrawn => phrase!("console-done-withdrawn"),
            Self::Nothing => phrase!("console-done-nothing"),
            Self::Outdated => phrase!("console-done-outdated"),
            Self::Interrupted => phrase!("console-done-interrupted"),
            Self::InvitationGone => phrase!("console-done-invitation-gone"),
            Self::InvitationAccepted => phrase!("console-done-invitation-accepted"),
        }
    }
}
