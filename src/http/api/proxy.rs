//! The question that a reverse proxy asks before each request to a protected site.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rocket::http::Header;
use rocket::{Request, Route, get, routes};

use crate::app::{Accepted, App, Caller, Sessions};
use crate::domain::{Name, Refusal, User};
use crate::error::Error;
use crate::http::request::callers::our_bearer;
use crate::http::request::cookies::Jar;
use crate::http::request::csrf::Provenance;
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::guard::{app_of, guard};
use crate::http::request::input::{Flag, Query, Roles, input};
use crate::http::request::return_to::ReturnTo;
use crate::http::request::with_headers::WithHeaders;
use crate::http::request::{client, csrf};

/// Beyond ASCII, backends disagree on what a header's bytes mean.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

pub fn routes() -> Vec<Route> {
    routes![verify]
}

input! {
    pub struct Admission { roles: Roles, optional: Flag }
}

/// Check a bearer or the session cookies, for a proxy
///
/// The proxy describes the visitor's request in `X-Forwarded-Method`, `-Proto`, `-Host` and `-Uri`.
/// With `optional=true`, a visitor who would be refused gets 200 and no identity.
#[utoipa::path(get, path = "/auth/verify", params(Query<Admission>), security(("bearer" = [])), responses(
    (status = 200, description = "Let the request through.", headers(
        ("X-User-Id" = String),
        ("X-User-Email" = String, description = "With `%` and anything beyond ASCII percent-encoded."),
        ("X-User-Email-Verified" = bool),
        ("X-User-Role" = String),
        ("X-User-Name" = String, description = "If the user has one. Encoded as the email is."),
        ("X-User-External-Id" = String, description = "If the user has one. Encoded as the email is."),
    )),
    (status = 401, description = "`invalid_token`. For a browser that is opening a page, `X-Login-Url` says where to send it."),
))]
#[get("/auth/verify")]
fn verify(query: Query<Admission>, visit: Visit) -> Result<WithHeaders<()>, WithHeaders<Failure>> {
    let admitted = visit
        .caller
        .and_then(|caller| Ok(caller.require_one_of(&query.0.roles.0).map(|()| caller)?));
    match admitted {
        Ok(caller) => Ok(WithHeaders((), identity(caller.user()))),
        Err(Failure::App(Error::Refused(_))) if query.0.optional.0 => {
            Ok(WithHeaders((), Vec::new()))
        }
        Err(failure) => Err(WithHeaders(failure, visit.way_in)),
    }
}

fn identity(user: &User) -> Vec<Header<'static>> {
    let encoded = |name, text| Header::new(name, utf8_percent_encode(text, ESCAPED).to_string());
    let mut headers = vec![
        Header::new("X-User-Id", user.id.to_string()),
        encoded("X-User-Email", user.email.as_str()),
        Header::new("X-User-Email-Verified", if user.email_verified { "true" } else { "false" }),
        Header::new("X-User-Role", user.role.as_str()),
    ];
    headers.extend(user.name.as_ref().map(Name::as_str).map(|name| encoded("X-User-Name", name)));
    headers.extend(user.external_id.as_deref().map(|id| encoded("X-User-External-Id", id)));
    headers
}

/// The request that the proxy is asking about.
struct Visit {
    caller: Answer<Caller>,
    /// For a browser without a session: where it can get one.
    way_in: Vec<Header<'static>>,
}

guard!(Visit, |request| {
    let app = app_of(request)?;
    if let Some(token) = our_bearer(request)? {
        let caller = Sessions::new(app, client::describe(request))
            .authenticate(&token)
            .map_err(Failure::from);
        return Ok(Visit { caller, way_in: Vec::new() });
    }
    let caller = by_cookies(request).await;
    let is_signed_out = caller.as_ref().is_err_and(Failure::is_signed_out);
    let way_in = (is_signed_out && is_opening_a_page(request)).then(|| login_url(request, app));
    Ok(Visit { caller, way_in: way_in.into_iter().collect() })
});

async fn by_cookies(request: &Request<'_>) -> Answer<Caller> {
    let (jar, method) = (Jar::of(request)?, forwarded(request, "Method"));
    if jar.holds_session() && could_be_forged(request, method, jar.provenance) {
        return Err(Refusal::CrossSite.into());
    }
    // A page load can take a detour through the login page, which renews the cookies and sends
    // it back. A posted form or a script's request cannot, and passes on the refresh cookie.
    // Nor can a public page, which turns nobody away.
    let is_public =
        request.query_value::<&str>("optional").is_some_and(|it| it.is_ok_and(|it| it == "true"));
    let can_detour = method == Some("GET") && is_opening_a_page(request) && !is_public;
    let accepted = if can_detour { Accepted::AccessCookie } else { Accepted::EitherCookie };
    Ok(jar.caller_without_renewal(accepted).await?.ok_or(Refusal::InvalidToken)?)
}

/// Whether another site may have made the browser send a request that acts for its user.
fn could_be_forged(request: &Request<'_>, method: Option<&str>, provenance: Provenance) -> bool {
    let origin = request.headers().get_one("Origin");
    match method {
        _ if provenance == Provenance::Trusted => false,
        Some(method) if !csrf::is_safe(method) => true,
        // A handshake is a GET that CORS does not guard, and after which both sides talk.
        // Browsers always name its origin, and send no Sec-Fetch-Site with it.
        _ if is_websocket(request) => origin.is_some_and(|origin| !is_the_sites(request, origin)),
        Some(_) => false,
        // Without the method we assume the worst, except of a link: only that has no Origin.
        None => {
            origin.is_some() || (provenance == Provenance::Foreign && !is_opening_a_page(request))
        }
    }
}

/// Proxies drop `Upgrade` from their question, but pass the others on.
fn is_websocket(request: &Request<'_>) -> bool {
    let headers = request.headers();
    let says_so = |name| headers.get(name).any(|value| value.eq_ignore_ascii_case("websocket"));
    headers.contains("Sec-WebSocket-Key")
        || headers.contains("Sec-WebSocket-Version")
        || says_so("Upgrade")
        || says_so("Sec-Fetch-Mode")
}

/// Whether `origin` is that of the guarded site, which may be on another host than we are.
fn is_the_sites(request: &Request<'_>, origin: &str) -> bool {
    let scheme = forwarded(request, "Proto").map(|scheme| scheme.replace("ws", "http"));
    scheme
        .zip(forwarded(request, "Host"))
        .is_some_and(|(scheme, host)| origin == format!("{scheme}://{host}"))
}

fn is_opening_a_page(request: &Request<'_>) -> bool {
    match request.headers().get_one("Sec-Fetch-Mode") {
        Some(mode) => mode == "navigate",
        None => client::wants_html(request),
    }
}

fn login_url(request: &Request<'_>, app: &App) -> Header<'static> {
    let server = &app.settings().server;
    let [scheme, host, path] =
        ["Proto", "Host", "Uri"].map(|part| forwarded(request, part).unwrap_or_default());
    let back = ReturnTo::checked(Some(&format!("{scheme}://{host}{path}")), server);
    Header::new(
        "X-Login-Url",
        format!("{}{}", server.public_url, back.carried_by("/account/login")),
    )
}

fn forwarded<'r>(request: &'r Request<'_>, part: &str) -> Option<&'r str> {
    request.headers().get_one(&format!("X-Forwarded-{part}"))
}
