//! What other programs ask: keys, token checks, revocations, metrics and health.

use rocket::http::{ContentType, Header, Status};
use rocket::response::status::NoContent;
use rocket::serde::json::Json;
use rocket::{Either, Route, get, options, post, routes};
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::{App, Claims, Jwk, Sessions, render_metrics};
use crate::domain::{Refusal, SessionId};
use crate::http::request::guard::guard;
use crate::http::request::input::{Body, JwtShaped, input};
use crate::http::request::refusing::allowed_methods;
use crate::http::request::{Answer, Service, WithHeaders};

pub fn routes() -> Vec<Route> {
    routes![jwks, introspect, revocations, metrics, health, preflight]
}

input! {
    pub struct Introspect { token: JwtShaped }
}

#[derive(Serialize, ToSchema)]
pub struct KeySet {
    keys: Vec<Jwk>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum Introspection {
    Active {
        active: bool,
        #[serde(flatten)]
        claims: Claims,
    },
    #[schema(max_properties = 1)]
    Inactive { active: bool },
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Revocations {
    #[schema(value_type = Vec<String>)]
    session_ids: Vec<SessionId>,
}

#[derive(Serialize, ToSchema)]
pub struct Health {
    status: &'static str,
}

/// The public keys that verify access tokens
#[utoipa::path(get, path = "/.well-known/jwks.json", responses(
    (status = 200, description = "Newest first. Fetch again on meeting an unknown `kid`.", body = KeySet),
))]
#[get("/.well-known/jwks.json")]
fn jwks(sessions: Sessions<'_>) -> Answer<Json<KeySet>> {
    Ok(Json(KeySet { keys: sessions.jwks()? }))
}

/// Ask whether an access token is good right now
#[utoipa::path(post, path = "/auth/introspect", request_body = Introspect, responses(
    (status = 200, description = "`active`, and if it is true, the token's claims.", body = Introspection),
))]
#[post("/auth/introspect", data = "<body>")]
fn introspect(sessions: Sessions<'_>, body: Body<Introspect>) -> Answer<Json<Introspection>> {
    Ok(Json(match sessions.introspect(&body.0.token.0)? {
        Some(claims) => Introspection::Active { active: true, claims },
        None => Introspection::Inactive { active: false },
    }))
}

struct IfNoneMatch<'r>(&'r str);

guard!(IfNoneMatch<'r>, |request| Ok(IfNoneMatch(
    request.headers().get_one("If-None-Match").unwrap_or_default()
)));

/// Ended sessions whose access tokens have not expired yet
#[utoipa::path(get, path = "/auth/revocations", security(("service" = []), ("key" = ["service"])), responses(
    (status = 200, description = "Refuse tokens whose `sid` is listed.", body = Revocations, headers(("ETag" = String))),
    (status = 304, description = "The list still has the ETag in `If-None-Match`."),
    (status = 403, description = "`forbidden`: the API key lacks the scope."),
    (status = 404, description = "`not_found`: `service_token` is not set, and the bearer is no API key."),
))]
#[get("/auth/revocations")]
async fn revocations(
    sessions: Sessions<'_>,
    _service: Service,
    known: IfNoneMatch<'_>,
) -> Answer<WithHeaders<Either<(Status, ()), Json<Revocations>>>> {
    let (session_ids, tag) = sessions.revocations().await?;
    let etag = format!("\"{tag}\"");
    let answer = if known.0.contains(&etag) {
        Either::Left((Status::NotModified, ()))
    } else {
        Either::Right(Json(Revocations { session_ids }))
    };
    Ok(WithHeaders(answer, vec![Header::new("ETag", etag)]))
}

/// Metrics for Prometheus
#[utoipa::path(get, path = "/metrics", security(("service" = []), ("key" = ["service"])), responses(
    (status = 200, description = "OpenMetrics text.", body = String, content_type = "application/openmetrics-text"),
    (status = 403, description = "`forbidden`: the API key lacks the scope."),
    (status = 404, description = "`not_found`: `service_token` is not set, and the bearer is no API key."),
))]
#[get("/metrics")]
async fn metrics(app: &App, _service: Service) -> Answer<(ContentType, String)> {
    let parameters = [("version", "1.0.0"), ("charset", "utf-8")];
    Ok((
        ContentType::new("application", "openmetrics-text").with_params(parameters),
        render_metrics(app).await?,
    ))
}

/// Whether the server is up
#[utoipa::path(get, path = "/health", responses((status = 200, description = "It is.", body = Health)))]
#[get("/health")]
fn health() -> Json<Health> {
    Json(Health { status: "ok" })
}

struct Allowed(String);

guard!(Allowed, |request| Ok(Allowed(allowed_methods(request).ok_or(Refusal::NotFound)?)));

/// The CORS headers themselves come from the fairing.
#[options("/<_..>")]
fn preflight(allowed: Allowed) -> WithHeaders<NoContent> {
    WithHeaders(NoContent, vec![Header::new("Allow", allowed.0)])
}
