//! Why a request failed: its status, its code and its words.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rocket::http::{Header, Status};

use super::html::Html;
use crate::domain::{Phrase, Refusal, Voice, phrase};
use crate::error::Error;

pub const MAX_BODY_BYTES: u64 = 16 * 1024;
const TIME_BETWEEN_BUSY_WARNINGS: Duration = Duration::from_secs(10);
const BUSY_RETRY_SECONDS: u64 = 5;

pub type Answer<T> = Result<T, Failure>;

#[derive(Debug, Clone)]
pub enum Failure {
    App(Error),
    MalformedRequest,
    MethodNotAllowed,
    TooLarge,
    UnsupportedMediaType,
    /// Nothing is wrong, but the handler must not run: a guard has the answer already.
    Answered(Html),
}

impl<T: Into<Error>> From<T> for Failure {
    fn from(error: T) -> Self {
        let error = error.into();
        match &error {
            Error::Fault(cause) => tracing::error!("{cause}"),
            Error::Busy(cause) => warn_busy(cause),
            _ => {}
        }
        Self::App(error)
    }
}

impl Failure {
    pub fn is(&self, refusal: Refusal) -> bool {
        matches!(self, Self::App(error) if error.is(refusal))
    }

    pub fn is_throttled(&self) -> bool {
        matches!(self, Self::App(Error::Throttled { .. }))
    }

    pub fn is_challenged(&self) -> bool {
        matches!(self, Self::App(Error::Challenged { .. }))
    }

    /// The request has no session, or no longer.
    pub fn is_signed_out(&self) -> bool {
        self.is(Refusal::InvalidToken) || self.is(Refusal::TokenReused)
    }

    pub fn status(&self) -> Status {
        match self {
            Self::App(Error::Invalid(_)) | Self::MalformedRequest => Status::BadRequest,
            Self::App(Error::Refused(refusal)) => status_of(*refusal),
            Self::App(Error::Throttled { .. } | Error::Challenged { .. }) => {
                Status::TooManyRequests
            }
            Self::App(Error::Busy(_)) => Status::ServiceUnavailable,
            Self::App(Error::Fault(_)) => Status::InternalServerError,
            Self::MethodNotAllowed => Status::MethodNotAllowed,
            Self::TooLarge => Status::PayloadTooLarge,
            Self::UnsupportedMediaType => Status::UnsupportedMediaType,
            Self::Answered(html) => html.status,
        }
    }

    pub fn code(&self) -> &'static str {
        match self {
            Self::App(error) => error.code(),
            Self::MalformedRequest => "validation_failed",
            Self::MethodNotAllowed => "method_not_allowed",
            Self::TooLarge => "payload_too_large",
            Self::UnsupportedMediaType => "unsupported_media_type",
            Self::Answered(_) => "answered",
        }
    }

    /// What the client may be told. The cause of a fault is for the log alone.
    pub fn explain(&self, voice: Voice) -> Vec<String> {
        let phrase = match self {
            Self::App(Error::Invalid(problems)) => {
                return problems.iter().map(|it| it.describe(voice)).collect();
            }
            Self::App(Error::Refused(refusal)) => refusal.words(),
            Self::App(Error::Throttled { retry_after }) => {
                phrase!("error-too-many-attempts", wait = wait_in_words(*retry_after))
            }
            Self::App(Error::Challenged { retry_after }) => {
                phrase!("error-challenged", wait = wait_in_words(*retry_after))
            }
            Self::App(Error::Busy(_)) => phrase!("error-busy"),
            Self::App(Error::Fault(_)) => {
                phrase!("error-internal")
            }
            Self::Answered(_) => return Vec::new(),
            Self::MalformedRequest => phrase!("error-malformed"),
            Self::MethodNotAllowed => phrase!("error-method"),
            Self::TooLarge => phrase!("error-too-large", most = MAX_BODY_BYTES),
            Self::UnsupportedMediaType => phrase!("error-media-type"),
        };
        vec![voice.tell(&phrase)]
    }

    pub fn retry_after(&self) -> Option<Header<'static>> {
        let seconds = match self {
            Self::App(Error::Throttled { retry_after } | Error::Challenged { retry_after }) => {
                retry_after.as_secs()
            }
            Self::App(Error::Busy(_)) => BUSY_RETRY_SECONDS,
            _ => return None,
        };
        Some(Header::new("Retry-After", seconds.to_string()))
    }
}

/// Rounded up.
pub fn wait_in_words(wait: Duration) -> Phrase {
    match wait.as_secs() + u64::from(wait.subsec_nanos() > 0) {
        count @ ..120 => phrase!("format-seconds", count),
        seconds @ ..7200 => phrase!("format-minutes", count = seconds.div_ceil(60)),
        seconds => phrase!("format-hours", count = seconds.div_ceil(3600)),
    }
}

fn status_of(refusal: Refusal) -> Status {
    use Refusal::*;
    match refusal {
        InvalidCredentials | TotpRequired | InvalidTotp | InvalidRecoveryCode | InvalidToken
        | InvalidLink | TokenReused | NewlyMoved | SignInRequired | PasswordRequired
        | InvalidPasskey | InvalidMailedCode | AnotherAccounts | AccountClosed
        | PasskeyRequired | InvalidTicket | AnotherBrowser | Unclaimed | InvalidClient => {
            Status::Unauthorized
        }
        Forbidden
        | OutOfScope
        | NotForKeys
        | RecoveryNotForKeys
        | InvitedAsAdmin
        | UndoesForAdmin
        | CrossSite
        | RegistrationClosed
        | EmailNotVerified
        | TotpEnrollmentRequired
        | ConfirmationRequired
        | MethodDisabled => Status::Forbidden,
        UnknownClient | UnknownRedirect | UnsupportedGrant | InvalidCode | CodeMismatch => {
            Status::BadRequest
        }
        NotFound => Status::NotFound,
        CursorExpired => Status::Gone,
        EmailTaken | EmailAwaitsInbox | EmailInUse | EmailIsStaffs | EmailSettled
        | ExternalIdTaken | NoInbox | LastAdmin | TotpNotEnabled | TotpSetupMissing | LastWayIn
        | IdentityTaken | UserDisabled => Status::Conflict,
        // Not 502, which some proxies replace with a page of their own.
        ProviderFailed => Status::ServiceUnavailable,
        MailNotConfigured => Status::NotImplemented,
    }
}

/// An overload refuses thousands of requests a second, and must not fill the disk with that news.
fn warn_busy(cause: &str) {
    static LAST: Mutex<Option<Instant>> = Mutex::new(None);
    let mut last = LAST.lock();
    if last.is_none_or(|at| at.elapsed() >= TIME_BETWEEN_BUSY_WARNINGS) {
        *last = Some(Instant::now());
        tracing::warn!("answering 503: {cause}");
    }
}
