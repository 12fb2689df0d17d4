//! The one way in which a form survives a double click, a reload and Back.
//!
//! The same form from the same browser gets the first one's outcome, cookies included. And a
//! browser is never left on a POST: a page that answers one is kept, and fetched with `?shown=`.

use std::sync::OnceLock;

use rocket::fairing::{Fairing, Info, Kind};
use rocket::http::{Header, Status};
use rocket::response::Responder;
use rocket::{Request, Response};

use super::journey::Journey;
use super::recent_answers::{Outcome, Outcomes, Promise, Shown, Submission, Turn};
use crate::app::Digest;
use crate::domain::{RefreshToken, UserId};
use crate::error::Error;
use crate::http::request::guard::app_of;
use crate::http::request::{
    Answer, Failure, Html, Jar, Note, Outgoing, client, redirect, with_field,
};

/// Left on the request of a form's first submission, for [`Recorder`].
struct First {
    browser: Digest,
    session: Option<Digest>,
    home: String,
    promise: Promise,
}

/// Lets a form's first submission through, and answers a repeat. `home` is the form's page.
pub async fn let_first_through(
    request: &Request<'_>,
    jar: &Jar<'_>,
    content: Digest,
    home: String,
) -> Answer<()> {
    let Some(browser) = browser_of(jar) else { return Ok(()) };
    let submission = Submission { browser, content, network: jar.client.wide_network() };
    let session = fingerprint(jar.refresh_token());
    match outcomes(request)?.begin(&submission, app_of(request)?.now()) {
        Turn::First(promise) => {
            request.local_cache(OnceLock::new).get_or_init(|| First {
                browser,
                session,
                home,
                promise,
            });
            Ok(())
        }
        Turn::Repeat(mut awaited) => {
            let outcome = awaited.wait_for(Option::is_some).await.ok().and_then(|it| it.clone());
            let outcome = outcome.ok_or_else(|| Error::fault("a form ended without an outcome"))?;
            // A browser that has moved on to newer cookies must keep those.
            if outcome.sessions.contains(&session) {
                Outgoing::extend(request, &outcome.cookies);
            }
            Err(Failure::Answered(outcome.answer.clone()))
        }
    }
}

/// The page that `?shown=` names, if it is still kept for this browser. It may hold recovery
/// codes, so one that was drawn for a user is shown only while that user is signed in.
/// One with a typed email goes with the note of that, at any sign-in, or once another is typed.
pub async fn shown(request: &Request<'_>, jar: &Jar<'_>) -> Answer<Option<Html>> {
    let name = request.query_value::<String>("shown").and_then(Result::ok);
    let Some((browser, name)) = browser_of(jar).zip(name) else { return Ok(None) };
    let Some(Shown { page, reader, email, .. }) =
        outcomes(request)?.shown(browser, &name.into(), app_of(request)?.now())
    else {
        return Ok(None);
    };
    let may_read = reader.is_none() || reader == jar.anyone().await?.map(|caller| caller.user().id);
    let is_past = email.is_some() && email != jar.note(Note::Email);
    Ok((may_read && !is_past).then_some(page))
}

/// Where a page notes whom it is drawn for.
pub fn reader<'r>(request: &'r Request<'_>) -> &'r OnceLock<UserId> {
    request.local_cache(OnceLock::new)
}

/// Records what a first submission came to, whether its handler or a catcher answered.
pub struct Recorder;

#[rocket::async_trait]
impl Fairing for Recorder {
    fn info(&self) -> Info {
        Info { name: "repeats", kind: Kind::Response }
    }

    async fn on_response<'r>(&self, request: &'r Request<'_>, response: &mut Response<'r>) {
        let Some(first) = request.local_cache(OnceLock::<First>::new).get() else { return };
        let kept = |name| Some(Header::new(name, response.headers().get_one(name)?.to_owned()));
        let headers =
            ["Location", "Retry-After", "WWW-Authenticate"].into_iter().filter_map(kept).collect();
        let body = response.body_mut().to_string().await.unwrap_or_default().into();
        let answer = record(request, first, Html { status: response.status(), headers, body });
        *response = answer
            .respond_to(request)
            .unwrap_or_else(|status| Response::build().status(status).finalize());
    }
}

fn record(request: &Request<'_>, first: &First, html: Html) -> Answer<Html> {
    let app = app_of(request)?;
    let (answer, shown) = if html.status != Status::SeeOther && client::wants_html(request) {
        let name = app.random_secret()?;
        let email = request.local_cache(Journey::default).email.as_ref().map(ToString::to_string);
        (
            redirect(with_field(&first.home, "shown", name.expose())),
            Some(Shown { name, page: html, reader: reader(request).get().copied(), email }),
        )
    } else {
        (html, None)
    };
    let renewed = Jar::of(request)?.new_refresh_token();
    let sessions = [first.session, renewed.map_or(first.session, |it| fingerprint(Some(it)))];
    let outcome = Outcome {
        answer: answer.clone(),
        shown,
        cookies: Outgoing::copy(request),
        sessions,
        at: app.now(),
    };
    outcomes(request)?.finish(first.browser, &first.promise, outcome);
    Ok(answer)
}

fn outcomes<'r>(request: &'r Request<'_>) -> Answer<&'r Outcomes> {
    Ok(request
        .rocket()
        .state()
        .ok_or_else(|| Error::fault("the server was built without its outcomes"))?)
}

fn browser_of(jar: &Jar<'_>) -> Option<Digest> {
    jar.csrf_token().map(|cookie| Digest::of(cookie.expose()))
}

fn fingerprint(token: Option<RefreshToken>) -> Option<Digest> {
    token.filter(|it| !it.expose().is_empty()).map(|it| Digest::of(it.expose()))
}
