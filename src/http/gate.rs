//! The question that a proxy asks before it passes a request on to the site.

use rocket::http::Header;
use rocket::response::{self, Responder};
use rocket::{Request, Route, get, routes};
use url::form_urlencoded;

use super::headers::Unseen;
use super::pages::refusal_page;
use super::request::guard::guard;
use super::request::{Answer, Failure, Visit, WithHeaders, identity, redirect};
use crate::app::{Accepted, Caller};
use crate::domain::{Address, Problem, Refusal, Role, phrase};
use crate::proxy::{Access, Guards, Target};

/// By this a proxy asks for cookies to give the site. No script can send a header that starts with
/// `Sec-`, so none can have the gate read a browser's cookies out to it.
const SITE_COOKIES: &str = "Sec-Site-Cookies";

pub fn routes() -> Vec<Route> {
    routes![gate]
}

struct Question {
    guards: Guards,
    /// nginx can pass no redirect on.
    may_redirect: bool,
}

guard!(Question, |request| Question::read(request.uri().query().map_or("", |it| it.as_str())));

impl Question {
    /// A misspelt field would leave its path open, so none is passed over.
    fn read(query: &str) -> Answer<Self> {
        let flaw = |rule| Problem::new("guard", phrase!("rule-guard", reason = rule));
        let (mut guards, mut may_redirect) = (Vec::new(), true);
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            match (&*name, value.parse()) {
                ("guard", _) => guards.push(value.parse().map_err(flaw)?),
                ("redirect", Ok(wanted)) => may_redirect = wanted,
                _ => {
                    let rule = phrase!("rule-gate-query");
                    return Err(Problem::new("query", rule).into());
                }
            }
        }
        Ok(Self { guards: Guards::new(guards).map_err(flaw)?, may_redirect })
    }
}

enum Verdict {
    Pass(Vec<Header<'static>>),
    Redirect(String),
    Refusal(WithHeaders<Failure>),
    RefusalPage(Failure),
}

/// Judge a visitor's request, for a proxy
///
/// The proxy describes the request in `X-Forwarded-Uri`, `-Method`, `-Host` and `-Proto`.
#[utoipa::path(get, path = "/auth/gate", tag = "proxy", params(
    ("guard" = Option<Vec<String>>, Query, description = "`/PATH=ROLE,ROLE` or `/PATH=anyone`. A path under no guard is public."),
    ("redirect" = Option<bool>, Query, description = "With `false`, a 401 with `X-Login-Url` takes the place of the 303."),
    ("X-Forwarded-Uri" = String, Header, description = "The request's target, exactly as the site will get it."),
), responses(
    (status = 200, description = "Let the request through, with the `X-User-` headers of `/auth/verify` if someone is signed in.", headers(
        ("X-Site-Cache-Control" = String, description = "On a guarded path: for the site's answer, unless that has its own."),
    )),
    (status = 303, description = "A page load must sign in, or renew its cookies."),
    (status = 401, description = "`invalid_token`"),
    (status = 403, description = "The role is not admitted, or another site sent the request."),
))]
#[get("/auth/gate")]
async fn gate(question: Question, visit: Visit<'_>) -> Verdict {
    let outcome = match visit.target().and_then(Target::parse).map(|it| question.guards.judge(&it))
    {
        Some(Access::Anyone) => greet(&visit).await,
        Some(Access::Roles(roles)) => admit(&visit, &roles).await,
        None => Err(unclear_target(&visit)),
    };
    match outcome {
        Ok(Verdict::Redirect(url)) if !question.may_redirect => {
            let way_in = vec![Header::new("X-Login-Url", url)];
            Verdict::Refusal(WithHeaders(Refusal::InvalidToken.into(), way_in))
        }
        Ok(verdict) => verdict,
        Err(failure) if visit.opens_a_page() && !failure.is_signed_out() => {
            Verdict::RefusalPage(failure)
        }
        Err(failure) => Verdict::Refusal(WithHeaders(failure, Vec::new())),
    }
}

/// A public path turns nobody away, whatever goes wrong.
async fn greet(visit: &Visit<'_>) -> Answer<Verdict> {
    let may_renew = visit.can_detour() && !visit.has_bearer() && visit.may_try_renewal();
    let accepted = if may_renew { Accepted::AccessCookie } else { Accepted::EitherCookie };
    let mut caller = visit.caller(accepted).await.ok();
    if caller.is_none() && may_renew && matches!(visit.jar.holder(), Ok(Some(_))) {
        let page = visit.address();
        if page.asked().is_some() {
            return Ok(Verdict::Redirect(visit.detour(Address::Renewal, &page)));
        }
        caller = visit.caller(Accepted::EitherCookie).await.ok();
    }
    for_the_site(visit, caller.filter(|it| !it.must_enroll()).as_ref()).map(Verdict::Pass)
}

async fn admit(visit: &Visit<'_>, roles: &[Role]) -> Answer<Verdict> {
    let accepted = if visit.can_detour() { Accepted::AccessCookie } else { Accepted::EitherCookie };
    let caller = match visit.caller(accepted).await {
        Err(failure) if visit.can_sign_in_after(&failure) => {
            return Ok(Verdict::Redirect(visit.login_page()));
        }
        caller => caller?,
    };
    caller.require_one_of(roles)?;
    let mut headers = for_the_site(visit, Some(&caller))?;
    // Or Back would show the page again after a sign-out.
    headers.push(Header::new("X-Site-Cache-Control", "private, no-store"));
    Ok(Verdict::Pass(headers))
}

fn for_the_site(visit: &Visit<'_>, caller: Option<&Caller>) -> Answer<Vec<Header<'static>>> {
    let mut headers = caller.map(|it| identity(it.user())).unwrap_or_default();
    let mut cookies = match visit.header(SITE_COOKIES) {
        Some("added") => Vec::new(),
        Some("all") => visit.jar.without_refresh_tokens(),
        _ => return Ok(headers),
    };
    if let Some(caller) = caller.filter(|it| it.lacks_access_token()) {
        cookies.push(visit.jar.pass_for(caller)?);
    }
    headers.extend((!cookies.is_empty()).then(|| Header::new("Cookie", cookies.join("; "))));
    Ok(headers)
}

fn unclear_target(visit: &Visit<'_>) -> Failure {
    let problem = match visit.target() {
        None => Problem::new("X-Forwarded-Uri", phrase!("rule-once-in-utf8")),
        Some(_) => Problem::new("URL", phrase!("rule-plain-path")),
    };
    problem.into()
}

impl<'r> Responder<'r, 'static> for Verdict {
    fn respond_to(self, request: &'r Request<'_>) -> response::Result<'static> {
        match self {
            Self::Pass(headers) => Unseen(WithHeaders((), headers)).respond_to(request),
            Self::Redirect(url) => Unseen(redirect(&url)).respond_to(request),
            Self::Refusal(failure) => failure.respond_to(request),
            Self::RefusalPage(failure) => refusal_page(request, &failure).respond_to(request),
        }
    }
}
