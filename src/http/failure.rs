//! Every error answer, in the one shape.

use rocket::http::{Header, Method, Status};
use rocket::outcome::Outcome;
use rocket::response::{self, Responder};
use rocket::serde::json::Json;
use rocket::{Catcher, Request, catch, catchers};
use serde::Serialize;
use utoipa::ToSchema;

use super::input::MAX_BODY_BYTES;
use super::{client, pages};
use crate::domain::{Language, Phrase, Refusal, phrase};
use crate::error::Error;

const BUSY_RETRY_SECONDS: u64 = 5;

pub type Answer<T> = Result<T, Failure>;

#[derive(Debug, Clone)]
pub enum Failure {
    App(Error),
    MalformedRequest,
    MethodNotAllowed,
    TooLarge,
    UnsupportedMediaType,
}

/// NestJS's error, with a `code` that never changes.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Error)]
pub struct ErrorBody {
    status_code: u16,
    error: &'static str,
    #[schema(inline)]
    message: Message,
    code: &'static str,
}

/// A list of every problem for `validation_failed`, and otherwise one sentence.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Message {
    One(String),
    Each(Vec<String>),
}

impl<T: Into<Error>> From<T> for Failure {
    fn from(error: T) -> Self {
        let error = error.into();
        match &error {
            Error::Fault(cause) => tracing::error!("{cause}"),
            Error::Busy(cause) => super::observer::warn_busy(cause),
            _ => {}
        }
        Self::App(error)
    }
}

impl Failure {
    pub fn is(&self, refusal: Refusal) -> bool {
        matches!(self, Self::App(error) if error.is(refusal))
    }

    /// The request has no session, or no longer.
    pub fn is_signed_out(&self) -> bool {
        self.is(Refusal::InvalidToken) || self.is(Refusal::TokenReused)
    }

    pub fn status(&self) -> Status {
        match self {
            Self::App(Error::Invalid(_)) | Self::MalformedRequest => Status::BadRequest,
            Self::App(Error::Refused(refusal)) => status_of(*refusal),
            Self::App(Error::Throttled { .. }) => Status::TooManyRequests,
            Self::App(Error::Busy(_)) => Status::ServiceUnavailable,
            Self::App(Error::Fault(_)) => Status::InternalServerError,
            Self::MethodNotAllowed => Status::MethodNotAllowed,
            Self::TooLarge => Status::PayloadTooLarge,
            Self::UnsupportedMediaType => Status::UnsupportedMediaType,
        }
    }

    fn code(&self) -> &'static str {
        match self {
            Self::App(error) => error.code(),
            Self::MalformedRequest => "validation_failed",
            Self::MethodNotAllowed => "method_not_allowed",
            Self::TooLarge => "payload_too_large",
            Self::UnsupportedMediaType => "unsupported_media_type",
        }
    }

    /// What the client may be told. The cause of a fault is for the log alone.
    pub fn explain(&self, language: Language) -> Vec<String> {
        let phrase: Phrase = match self {
            Self::App(Error::Invalid(problems)) => {
                return problems.iter().map(|it| it.describe(language)).collect();
            }
            Self::App(Error::Refused(refusal)) => {
                return vec![refusal.explain(language).to_owned()];
            }
            Self::App(Error::Throttled { retry_after }) => {
                let wait = match retry_after.as_secs() {
                    seconds @ ..120 => format!("{seconds} s"),
                    seconds => format!("{} min", seconds.div_ceil(60)),
                };
                phrase!(
                    "Too many attempts. Try again in {wait}.",
                    "Demasiados intentos. Vuelve a intentarlo en {wait}."
                )
            }
            Self::App(Error::Busy(_)) => phrase!(
                "The server is busy. Try again in a moment.",
                "El servidor está ocupado. Vuelve a intentarlo en un momento.",
            ),
            Self::App(Error::Fault(_)) => {
                phrase!("Internal server error", "Error interno del servidor")
            }
            Self::MalformedRequest => phrase!(
                "request has a method or an address that cannot be read",
                "request tiene un método o una dirección que no se puede leer",
            ),
            Self::MethodNotAllowed => phrase!(
                "This address does not take this method; see the Allow header.",
                "Esta dirección no admite este método; mira la cabecera Allow.",
            ),
            Self::TooLarge => phrase!(
                "The body is larger than {MAX_BODY_BYTES} bytes.",
                "El cuerpo ocupa más de {MAX_BODY_BYTES} bytes.",
            ),
            Self::UnsupportedMediaType => phrase!(
                "Send JSON to the API with Content-Type: application/json, and URL-encoded forms to the pages.",
                "Envía JSON a la API con Content-Type: application/json, y formularios URL-encoded a las páginas.",
            ),
        };
        vec![phrase.in_language(language).to_owned()]
    }

    pub fn retry_after(&self) -> Option<Header<'static>> {
        let seconds = match self {
            Self::App(Error::Throttled { retry_after }) => retry_after.as_secs(),
            Self::App(Error::Busy(_)) => BUSY_RETRY_SECONDS,
            _ => return None,
        };
        Some(Header::new("Retry-After", seconds.to_string()))
    }
}

fn status_of(refusal: Refusal) -> Status {
    use Refusal::*;
    match refusal {
        InvalidCredentials | TotpRequired | InvalidTotp | InvalidToken | InvalidLink
        | TokenReused => Status::Unauthorized,
        Forbidden | CrossSite | RegistrationClosed | EmailNotVerified | TotpEnrollmentRequired => {
            Status::Forbidden
        }
        NotFound => Status::NotFound,
        EmailTaken | LastAdmin | TotpNotEnabled | TotpSetupMissing => Status::Conflict,
        MailNotConfigured => Status::NotImplemented,
    }
}

impl<'r> Responder<'r, 'static> for Failure {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        let (status, code) = (self.status(), self.code());
        let mut response = if pages::is_page(request) {
            pages::failure_page(request, &self)?
        } else {
            let texts = self.explain(client::language(request).unwrap_or_default());
            let message = if status == Status::BadRequest {
                Message::Each(texts)
            } else {
                Message::One(texts.concat())
            };
            let body =
                ErrorBody { status_code: status.code, error: status.reason_lossy(), message, code };
            (status, Json(body)).respond_to(request)?
        };
        if let Some(header) = self.retry_after() {
            response.set_header(header);
        }
        if status == Status::Unauthorized {
            response.set_raw_header("WWW-Authenticate", "Bearer");
        } else if status == Status::MethodNotAllowed {
            response.set_raw_header("Allow", allowed_methods(request).unwrap_or_default());
        }
        Ok(response)
    }
}

/// Rocket hands a catcher only the status, so a failing guard leaves its reason here.
struct GuardFailure(Option<Failure>);

pub fn outcome<T, F>(request: &Request<'_>, result: Answer<T>) -> Outcome<T, (Status, ()), F> {
    match result {
        Ok(value) => Outcome::Success(value),
        Err(failure) => {
            let status = failure.status();
            request.local_cache(|| GuardFailure(Some(failure)));
            Outcome::Error((status, ()))
        }
    }
}

pub fn catchers() -> Vec<Catcher> {
    catchers![any]
}

#[catch(default)]
fn any(status: Status, request: &Request<'_>) -> Failure {
    request.local_cache(|| GuardFailure(None)).0.clone().unwrap_or_else(|| match status.code {
        400 => Failure::MalformedRequest,
        404 if request.route().is_none() && allowed_methods(request).is_some() => {
            Failure::MethodNotAllowed
        }
        // 422 is Rocket's word for an id that does not parse.
        404 | 422 => Refusal::NotFound.into(),
        _ => Error::Fault(format!("a handler failed with {status}")).into(),
    })
}

/// The `Allow` header for this path, if it exists under any method.
pub fn allowed_methods(request: &Request<'_>) -> Option<String> {
    let path: Vec<_> = request.uri().path().segments().collect();
    let mut methods = Vec::new();
    for route in request.rocket().routes().filter(|route| route.method != Method::Options) {
        let pattern: Vec<_> = route.uri.path().split('/').skip(1).collect();
        let fits =
            |(expected, actual): (&&str, &&str)| expected.starts_with('<') || expected == actual;
        if pattern.len() == path.len() && pattern.iter().zip(&path).all(fits) {
            methods.push(route.method.as_str());
            methods.extend((route.method == Method::Get).then_some("HEAD"));
        }
    }
    methods.sort_unstable();
    (!methods.is_empty()).then(|| format!("{}, OPTIONS", methods.join(", ")))
}
