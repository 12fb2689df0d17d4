//! Failures in OAuth's shape (RFC 6749, section 5.2).

use rocket::Request;
use rocket::http::{Header, Status};
use rocket::response::{self, Responder};
use rocket::serde::json::Json;
use serde::Serialize;
use utoipa::ToSchema;

use crate::domain::{Refusal, Voice};
use crate::error::Error;
use crate::http::request::{Failure, WithHeaders};

const USERINFO: &str = "/auth/oauth/userinfo";
/// The routes that fail in this shape.
pub const PATHS: [&str; 3] = ["/auth/oauth/token", "/auth/oauth/revoke", USERINFO];

#[derive(Serialize, ToSchema)]
pub struct OAuthError {
    error: &'static str,
    error_description: String,
}

pub fn failure_answer(
    request: &Request<'_>,
    failure: &Failure,
) -> Option<response::Result<'static>> {
    let path = request.uri().path().as_str();
    // Without a client these routes do not exist.
    if !PATHS.contains(&path) || failure.is(Refusal::NotFound) {
        return None;
    }
    let (status, error) = match failure {
        _ if failure.is_signed_out() && path != USERINFO => (Status::BadRequest, "invalid_grant"),
        Failure::App(Error::Refused(refusal)) => (failure.status(), refusal.code()),
        Failure::App(Error::Busy(_) | Error::Throttled { .. }) => {
            (failure.status(), "temporarily_unavailable")
        }
        Failure::App(Error::Fault(_)) => (failure.status(), "server_error"),
        Failure::MethodNotAllowed => (failure.status(), "invalid_request"),
        _ => (Status::BadRequest, "invalid_request"),
    };
    let error_description = match failure {
        Failure::UnsupportedMediaType => {
            "Send a form, with Content-Type: application/x-www-form-urlencoded.".to_owned()
        }
        _ => failure.explain(Voice::PLAIN).join("; "),
    };
    let challenge = match error {
        "invalid_client" => Some("Basic realm=\"jocoso\""),
        "invalid_token" => Some("Bearer error=\"invalid_token\""),
        _ => None,
    };
    let headers = challenge.map(|it| Header::new("WWW-Authenticate", it)).into_iter().collect();
    Some(
        WithHeaders((status, Json(OAuthError { error, error_description })), headers)
            .respond_to(request),
    )
}
