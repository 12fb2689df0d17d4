//! What goes on every answer, errors included: Helmet's set, CORS, and cookies.

use rocket::fairing::{Fairing, Info, Kind};
use rocket::http::Method;
use rocket::{Request, Response};

use super::request::cookies::Outgoing;
use crate::config::Server;

const FIXED: [(&str, &str); 12] = [
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Origin-Agent-Cluster", "?1"),
    ("Referrer-Policy", "no-referrer"),
    ("Strict-Transport-Security", "max-age=31536000; includeSubDomains"),
    ("X-Content-Type-Options", "nosniff"),
    ("X-DNS-Prefetch-Control", "off"),
    ("X-Download-Options", "noopen"),
    ("X-Frame-Options", "DENY"),
    ("X-Permitted-Cross-Domain-Policies", "none"),
    ("X-XSS-Protection", "0"),
    ("Vary", "Origin"),
];

const PREFLIGHT: [(&str, &str); 3] = [
    ("Access-Control-Allow-Methods", "GET, POST, PATCH, DELETE"),
    ("Access-Control-Allow-Headers", "Authorization, Content-Type, Idempotency-Key"),
    ("Access-Control-Max-Age", "7200"),
];

pub struct Headers {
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
            content_security_policy: format!(
                "default-src 'none'; style-src 'self'; img-src 'self'; font-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self' {targets}"
            ),
            cors_origins: server.cors_origins.clone(),
        }
    }

    fn allow_listed_origin<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let origin = request.headers().get_one("Origin");
        let Some(origin) =
            origin.filter(|origin| self.cors_origins.iter().any(|listed| listed == origin))
        else {
            return;
        };
        response.set_raw_header("Access-Control-Allow-Origin", origin);
        response.set_raw_header("Access-Control-Allow-Credentials", "true");
        response.set_raw_header("Access-Control-Expose-Headers", "Retry-After");
        if request.method() == Method::Options {
            for (name, value) in PREFLIGHT {
                response.set_raw_header(name, value);
            }
        }
    }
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
        response.set_raw_header("Content-Security-Policy", self.content_security_policy.clone());
        for (name, value) in FIXED {
            response.set_raw_header(name, value);
        }
        self.allow_listed_origin(request, response);
        for cookie in Outgoing::take(request) {
            response.adjoin_header(cookie);
        }
    }
}
