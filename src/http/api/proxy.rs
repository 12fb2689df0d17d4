//! Who is calling, for a site's own guard or a proxy that judges paths by itself.

use rocket::http::Header;
use rocket::{Route, get, routes};

use crate::app::{Accepted, Caller};
use crate::domain::{Address, Refusal};
use crate::error::Error;
use crate::http::request::input::{Flag, Query, Roles, input};
use crate::http::request::{Answer, Failure, Visit, WithHeaders, identity};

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
async fn verify(
    query: Query<Admission>,
    visit: Visit<'_>,
) -> Result<WithHeaders<()>, WithHeaders<Failure>> {
    let Admission { roles, optional } = query.0;
    let admitted = caller(&visit, optional.0)
        .await
        .and_then(|caller| Ok(caller.require_one_of(&roles.0).map(|()| caller)?));
    match admitted {
        Ok(caller) => Ok(WithHeaders((), identity(caller.user()))),
        Err(Failure::App(Error::Refused(_))) if optional.0 => Ok(WithHeaders((), Vec::new())),
        Err(failure) => {
            let can_sign_in = visit.can_sign_in_after(&failure);
            let login = can_sign_in.then(|| visit.detour(Address::Login, &visit.address()));
            let way_in = login.map(|url| Header::new("X-Login-Url", url));
            Err(WithHeaders(failure, way_in.into_iter().collect()))
        }
    }
}

async fn caller(visit: &Visit<'_>, is_public: bool) -> Answer<Caller> {
    let can_detour = visit.can_detour() && !is_public;
    let accepted = if can_detour { Accepted::AccessCookie } else { Accepted::EitherCookie };
    match visit.caller(accepted).await {
        Err(failure) if failure.is(Refusal::InvalidToken) && !visit.has_bearer() => {
            visit.jar.caller_by_pass()?.ok_or(failure)
        }
        outcome => outcome,
    }
}
