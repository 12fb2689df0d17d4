//! What goes on answers, errors included: Helmet's set, CORS, and cookies.

use rocket::fairing::{Fairing, Info, Kind};
use rocket::http::{Method, Status};
use rocket::response::{self, Responder};
use rocket::{Request, Response};

use super::oauth;
use super::request::Outgoing;
use crate::config::Server;

pub const CONTENT_SECURITY_POLICY: &str = "Content-Security-Policy";
/// All of that policy but where a form may go.
pub const SOURCES: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'";

const FOR_ALL: [(&str, &str); 3] = [
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Vary", "Origin"),
];

/// These act only on what a browser shows.
const FOR_DOCUMENTS: [(&str, &str); 8] = [
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Origin-Agent-Cluster", "?1"),
    ("Referrer-Policy", "no-referrer"),
    ("X-DNS-Prefetch-Control", "off"),
    ("X-Download-Options", "noopen"),
    ("X-Frame-Options", "DENY"),
    ("X-Permitted-Cross-Domain-Policies", "none"),
    ("X-XSS-Protection", "0"),
];

const PREFLIGHT: [(&str, &str); 2] = [
    ("Access-Control-Allow-Methods", "GET, POST, PATCH, DELETE"),
    ("Access-Control-Max-Age", "7200"),
];

const OUR_HEADERS: &str = "Authorization, Content-Type, Idempotency-Key, Proof-Of-Work";
/// How the names begin that monitoring libraries add to every request. We ignore them.
const TRACING_HEADERS: [&str; 15] = [
    "traceparent",
    "tracestate",
    "baggage",
    "sentry-trace",
    "newrelic",
    "b3",
    "x-b3-",
    "x-datadog-",
    "uber-trace-id",
    "x-amzn-trace-id",
    "x-cloud-trace-context",
    "x-request-id",
    "x-correlation-id",
    "request-id",
    "request-context",
];

/// An answer that no browser shows, on the way to the site's own page. Our policies would cost that
/// page its `Referer`, and cut a bank's window off from the one that opened it.
pub struct Unseen<R>(pub R);

struct IsUnseen(bool);

impl<'r, 'o: 'r, R: Responder<'r, 'o>> Responder<'r, 'o> for Unseen<R> {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'o> {
        request.local_cache(|| IsUnseen(true));
        self.0.respond_to(request)
    }
}

pub struct Headers {
    hsts: Option<&'static str>,
    content_security_policy: String,
    cors_origins: Vec<String>,
}

impl Headers {
    pub fn new(server: &Server) -> Self {
        // Browsers apply `form-action` to the redirect after a form too, so it lists where
        // `return_to` may lead.
        let targets =
            [std::slice::from_ref(&server.public_url), &server.cors_origins].concat().join(" ");
        Self {
            content_security_policy: format!("{SOURCES}; form-action 'self' {targets}"),
            hsts: server.hsts,
            cors_origins: server.cors_origins.clone(),
        }
    }

    fn protect(&self, request: &Request<'_>, response: &mut Response<'_>) {
        if may_be_shown(request, response) {
            if !response.headers().contains(CONTENT_SECURITY_POLICY) {
                response
                    .set_raw_header(CONTENT_SECURITY_POLICY, self.content_security_policy.clone());
            }
            for (name, value) in FOR_DOCUMENTS {
                response.set_raw_header(name, value);
            }
        }
        for (name, value) in FOR_ALL {
            response.set_raw_header(name, value);
        }
        if let Some(hsts) = self.hsts {
            response.set_raw_header("Strict-Transport-Security", hsts);
        }
    }

    fn allow_origin<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let Some(origin) = request.headers().get_one("Origin") else { return };
        if self.cors_origins.iter().any(|listed| listed == origin) {
            response.set_raw_header("Access-Control-Allow-Origin", origin);
            response.set_raw_header("Access-Control-Allow-Credentials", "true");
        } else if oauth::is_for_any_origin(request.uri().path().as_str()) {
            response.set_raw_header("Access-Control-Allow-Origin", "*");
        } else {
            return;
        }
        response.set_raw_header("Access-Control-Expose-Headers", "Retry-After");
        if request.method() == Method::Options {
            response.set_raw_header("Access-Control-Allow-Headers", allowed_headers(request));
            for (name, value) in PREFLIGHT {
                response.set_raw_header(name, value);
            }
        }
    }
}

/// All but a program's answer that no cache keeps. Those headers take a fifth of a session check's time.
fn may_be_shown(request: &Request<'_>, response: &Response<'_>) -> bool {
    let (asked, answer) = (request.headers(), response.headers());
    let is_for_a_program = asked.get("Sec-Fetch-Dest").all(|it| it == "empty")
        && !asked.get("Accept").any(|it| it.contains("html"));
    !(is_for_a_program
        && response.status() == Status::Ok
        && answer.get("Content-Type").all(|it| it == "application/json")
        && answer.get_one("Cache-Control") == Some("no-store"))
}

fn allowed_headers(request: &Request<'_>) -> String {
    let asked = request
        .headers()
        .get("Access-Control-Request-Headers")
        .flat_map(|line| line.split(','))
        .map(str::trim);
    let tracing = asked
        .filter(|name| TRACING_HEADERS.iter().any(|start| name.to_lowercase().starts_with(start)));
    [OUR_HEADERS].into_iter().chain(tracing).collect::<Vec<_>>().join(", ")
}

#[rocket::async_trait]
impl Fairing for Headers {
    fn info(&self) -> Info {
        Info { name: "headers", kind: Kind::Response }
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        // Nothing is cached unless its route says that it may be.
        if !response.headers().contains("Cache-Control") {
            response.set_raw_header("Cache-Control", "no-store");
        }
        if !request.local_cache(|| IsUnseen(false)).0 {
            self.protect(request, response);
        }
        self.allow_origin(request, response);
        for cookie in Outgoing::take(request) {
            response.adjoin_header(cookie);
        }
    }
}
