//! What has just happened, as a redirect tells the next page in `?done=`.

use crate::domain::{Phrase, Refusal, User, phrase};
use crate::http::request::{Jar, Note, with_field};

#[derive(Debug, Clone, Copy, rocket::FromFormField)]
pub enum Done {
    Password,
    FirstPassword,
    Reset,
    NewAccount,
    Undone,
    Mailed,
    Verified,
    EmailChanged,
    /// Its change was cancelled.
    EmailKept,
    /// The form to cancel one came when none was waiting.
    EmailChangeGone,
    Name,
    Fields,
    ConsentGiven,
    ConsentWithdrawn,
    Confirmed,
    CodeSentAgain,
    /// The same where an email with no account gets none.
    CodeAskedAgain,
    PasskeyAdded,
    PasskeyNamed,
    PasskeyRemoved,
    /// Its form came after it had been removed.
    PasskeyGone,
    Linked,
    Unlinked,
    /// At a provider.
    Cancelled,
    ProviderDown,
    SignInToLink,
    TotpOff,
    /// A setup's form came when none was waiting.
    TotpAsBefore,
    /// A setup's form came after another had begun.
    TotpReplaced,
    DeviceOut,
    /// Its form came after that session had ended.
    DeviceGone,
    SignedOut,
    /// An admin changed their own account in the console.
    SavedAndSignedOut,
    Deleted,
    TimedOut,
    /// An invitation.
    Accepted,
    /// With the link of a recovery.
    Recovered,
    /// A form came without its cookie.
    Stale,
    /// The same, and the cookie that its answer set did not come back either.
    NoCookies,
    /// A form came from a page that was drawn for another user.
    OtherAccount,
}

impl Done {
    /// `address` with this added to its query.
    pub fn shown_at(self, jar: &Jar, address: impl AsRef<str>) -> String {
        jar.keep_note(Note::Outcome, &format!("{self:?}"));
        with_field(address, "done", &format!("{self:?}"))
    }

    /// News is believed only of the browser that brought it about, unless it is of lost cookies.
    pub fn is_credible(self, jar: &Jar) -> bool {
        matches!(self, Self::Stale | Self::NoCookies)
            || jar.note(Note::Outcome) == Some(format!("{self:?}"))
    }

    /// An address stays in the history after its news has stopped being true.
    pub fn holds_for(self, signed_in: &User) -> bool {
        match self {
            Self::Reset
            | Self::SignedOut
            | Self::SavedAndSignedOut
            | Self::Deleted
            | Self::TimedOut
            | Self::Undone
            | Self::CodeSentAgain
            | Self::CodeAskedAgain
            | Self::NoCookies
            | Self::SignInToLink => false,
            Self::Verified | Self::EmailChanged => signed_in.email_verified,
            Self::TotpOff => !signed_in.totp_enabled,
            Self::TotpAsBefore => signed_in.totp_enabled,
            _ => true,
        }
    }

    /// Whether it is worth a stop on the way to the cart, which would show no sign of it.
    pub fn stops_a_journey(self) -> bool {
        matches!(self, Self::Verified | Self::EmailChanged)
    }

    /// Whether this is good news, and not a remark.
    pub fn is_success(self) -> bool {
        !matches!(
            self,
            Self::Stale
                | Self::NoCookies
                | Self::OtherAccount
                | Self::DeviceGone
                | Self::EmailChangeGone
                | Self::Cancelled
                | Self::ProviderDown
                | Self::SignInToLink
                | Self::TimedOut
                | Self::TotpAsBefore
                | Self::TotpReplaced
        )
    }

    pub fn words(self) -> Phrase {
        match self {
            Self::Password => phrase!("done-password"),
            Self::FirstPassword => phrase!("done-first-password"),
            Self::Reset => phrase!("done-reset"),
            Self::NewAccount => phrase!("done-new-account"),
            Self::Undone => phrase!("done-undone"),
            Self::Mailed => phrase!("done-mailed"),
            Self::Verified => phrase!("done-verified"),
            Self::EmailChanged => phrase!("done-email-changed"),
            Self::EmailKept => phrase!("done-email-kept"),
            Self::EmailChangeGone => phrase!("done-email-change-gone"),
            Self::Name => phrase!("done-name"),
            Self::Fields => phrase!("done-fields"),
            Self::ConsentGiven => phrase!("done-consent-given"),
            Self::ConsentWithdrawn => phrase!("done-consent-withdrawn"),
            Self::Confirmed => phrase!("done-confirmed"),
            Self::CodeSentAgain => phrase!("done-code-sent-again"),
            Self::CodeAskedAgain => phrase!("done-code-asked-again"),
            Self::PasskeyAdded => phrase!("done-passkey-added"),
            Self::PasskeyNamed => phrase!("done-passkey-named"),
            Self::PasskeyGone => phrase!("done-passkey-gone"),
            Self::PasskeyRemoved => phrase!("done-passkey-removed"),
            Self::Linked => phrase!("done-linked"),
            Self::Unlinked => phrase!("done-unlinked"),
            Self::ProviderDown => Refusal::ProviderFailed.words(),
            Self::SignInToLink => phrase!("done-sign-in-to-link"),
            Self::Cancelled => phrase!("done-cancelled"),
            Self::TotpOff => phrase!("done-totp-off"),
            Self::TotpAsBefore => phrase!("done-totp-as-before"),
            Self::TotpReplaced => phrase!("done-totp-replaced"),
            Self::DeviceOut => phrase!("done-device-out"),
            Self::DeviceGone => phrase!("done-device-gone"),
            Self::OtherAccount => phrase!("done-other-account"),
            Self::Accepted => phrase!("done-accepted"),
            Self::Recovered => phrase!("done-recovered"),
            Self::SignedOut => phrase!("done-signed-out"),
            Self::SavedAndSignedOut => phrase!("done-saved-and-signed-out"),
            Self::Deleted => phrase!("done-deleted"),
            Self::TimedOut => phrase!("done-timed-out"),
            Self::NoCookies => phrase!("done-no-cookies"),
            Self::Stale => phrase!("done-stale"),
        }
    }
}
