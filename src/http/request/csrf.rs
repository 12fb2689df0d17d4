//! Which site made the browser send a request. Browsers write these headers; scripts cannot.

use rocket::Request;

use crate::config::Server;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// A page of the same origin, of ours or of a listed one.
    Trusted,
    /// Any other site, a sibling subdomain included: SameSite cookies do not stop those.
    Foreign,
    /// The browser does not say. A form's token can still vouch for it.
    Unknown,
}

pub fn provenance(request: &Request<'_>, server: &Server) -> Provenance {
    // Under `Referrer-Policy: no-referrer`, even our own forms send `Origin: null`.
    let origin = request.headers().get_one("Origin").filter(|origin| *origin != "null");
    match (origin, request.headers().get_one("Sec-Fetch-Site")) {
        (Some(origin), _) if server.trusts_origin(origin) => Provenance::Trusted,
        (_, Some("same-origin" | "none")) => Provenance::Trusted,
        (None, None) => Provenance::Unknown,
        _ => Provenance::Foreign,
    }
}

/// Methods that change nothing (RFC 9110, section 9.2.1).
pub fn is_safe(method: &str) -> bool {
    matches!(method, "GET" | "HEAD" | "OPTIONS")
}
