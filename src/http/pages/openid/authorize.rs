//! Where an OpenID client sends its visitors, to sign in.

use maud::html;
use rocket::{Route, get, post, routes};

use super::answering;
use super::request::{self, ANSWER, Asked, Objection, REFUSED};
use crate::app::{Caller, Decision, OpenId, WayBack};
use crate::domain::{Address, Refusal, Timestamp, UserId};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{Form, Nothing, Page, awaiting_client, card};
use crate::http::pages::mailed::shared::resend_form;
use crate::http::pages::sign_in::sign_out::switch_account_form;
use crate::http::request::{
    Answer, Failure, Html, Note, Parameters, ReturnTo, redirect, with_field,
};

pub const CONSENT: &str = "/auth/oauth/consent";

pub fn routes() -> Vec<Route> {
    routes![authorize, authorize_by_post, consent]
}

#[get("/auth/oauth/authorize")]
async fn authorize(provider: OpenId<'_>, mut page: Page<'_>, query: Parameters) -> Answer<Html> {
    if page.jar.note(Note::Language).is_none() {
        page.language = awaiting_client::language(&query, &page.settings().shop.languages)
            .unwrap_or(page.language);
    }
    // Until both are known to be registered, a failure is shown here and goes nowhere.
    let [client_id, uri] =
        [query.get("client_id")?, query.get("redirect_uri")?].map(Option::unwrap_or_default);
    let way_back = provider.way_back(client_id, uri)?;
    if request::began_elsewhere(&query, &page.csrf_cookie) {
        return Ok(go_back(&page, &way_back));
    }
    let back_with = |page: &Page<'_>, fields: &[(&str, &str)]| {
        let issuer = provider.issuer();
        let fields = [fields, &[("iss", &issuer)]].concat();
        match request::wants_form_post(&query) {
            true => answering::by_form(page, &way_back, &query, &fields),
            false => answering::by_query(&way_back, &query, &fields),
        }
    };
    let object = |page: &Page<'_>, Objection(code, description)| {
        back_with(page, &[("error", code), ("error_description", &description)])
    };
    let hint = match query.secret("id_token_hint") {
        Ok(token) => provider.hint(token.as_ref())?,
        Err(failure) => return Ok(object(&page, failure.into())),
    };
    let Asked { authorization, is_silent } = match request::read(&query, hint, page.app.now()) {
        Ok(asked) => asked,
        Err(objection) => return Ok(object(&page, objection)),
    };
    let (caller, subject) = (page.jar.anyone().await?, authorization.subject);
    let visitor = caller.clone().map_or(Ok(None), |it| page.jar.sessions().in_browser(it))?;
    let decision = provider.authorize(&way_back, authorization, visitor.as_ref()).await?;
    let stale = caller
        .as_ref()
        .map(Caller::signed_in_at)
        .filter(|_| matches!(decision, Decision::NeedsSignIn | Decision::AnotherUser));
    let (code, description) = match decision {
        Decision::Granted(_)
            if !is_silent && page.owes_fields() && set_out(&mut page, &query, None, subject) =>
        {
            return Ok(page.to_missing_fields(None));
        }
        Decision::Granted(code) => return Ok(back_with(&page, &[("code", code.expose())])),
        Decision::NeedsChallenge => {
            ("invalid_request", "a public client must send a code_challenge")
        }
        Decision::RoleRefused => ("access_denied", "this client does not admit the user's role"),
        Decision::NeedsSignIn if is_silent => ("login_required", "the user must sign in"),
        Decision::AnotherUser if is_silent || request::is_resumed(&query) => {
            ("login_required", "another user is signed in")
        }
        Decision::NeedsConsent(_) if is_silent => ("consent_required", "the user must consent"),
        _ if is_silent => {
            ("interaction_required", "the user must confirm their email or set up a second factor")
        }
        _ if !set_out(&mut page, &query, stale, subject) => {
            ("invalid_request", "the request is too long")
        }
        Decision::NeedsSignIn | Decision::AnotherUser => {
            return Ok(redirect(page.link(Address::Login)));
        }
        Decision::NeedsEnrollment => return Ok(redirect(page.account_link())),
        Decision::NeedsConsent(caller) => return Ok(ask_for_consent(&page, &way_back, *caller)),
        Decision::NeedsConfirmedEmail(caller) => {
            return confirm_first(&page, &way_back, *caller).await;
        }
    };
    Ok(object(&page, Objection::new(code, description)))
}

/// A POST from another site carries none of our cookies. The GET that follows does.
#[post("/auth/oauth/authorize", data = "<form>")]
fn authorize_by_post(_provider: OpenId<'_>, form: Parameters) -> Html {
    redirect(request::as_link(&form))
}

/// Makes the request the page's destination. `false` if it does not fit.
fn set_out(
    page: &mut Page<'_>,
    query: &Parameters,
    stale: Option<Timestamp>,
    subject: Option<UserId>,
) -> bool {
    let destination = request::to_resume(query, &page.csrf_cookie, stale, subject);
    page.journey.destination = ReturnTo::checked(Some(&destination), &page.settings().server);
    page.journey.email = query.get("login_hint").ok().flatten().and_then(|hint| hint.parse().ok());
    page.journey.destination.asked().is_some()
}

fn go_back(page: &Page<'_>, way_back: &WayBack) -> Html {
    let content = html! {
        p { (marked!(page, "app-began-elsewhere", app = strong(way_back.client_name()))) }
        p.links { a href=(Address::Account) { (page.say("button-to-account")) } }
    };
    card(page, page.say("app-began-elsewhere-title"), None, content)
}

async fn confirm_first(page: &Page<'_>, way_back: &WayBack, caller: Caller) -> Answer<Html> {
    let account = page.account_of(caller);
    account.ensure_confirmation_link().await?;
    let email = account.caller().user().email.as_str();
    let here = page.journey.destination.target();
    let content = html! {
        p { (marked!(page, "app-confirm-email", app = strong(way_back.client_name()), email = strong(email))) }
        a.button href=(here) { (page.say("app-email-confirmed")) }
        (resend_form(page, email))
        p.links { a href=(page.account_link()) { (page.say("app-wrong-email")) } }
    };
    Ok(card(page, page.say("verify-title"), None, content))
}

fn ask_for_consent(page: &Page<'_>, way_back: &WayBack, caller: Caller) -> Html {
    let (account, here) = (page.account_of(caller), page.journey.destination.target());
    let content = html! {
        p {
            (marked!(page, "app-consent", app = strong(way_back.client_name()), email = strong(&account.caller().user().email)))
        }
        p { (page.say("app-consent-warning")) }
        (page.form_on(&page.journey, CONSENT, html! { button { (page.say("button-continue")) } }))
        (switch_account_form(page, here))
        p.links { a href=(with_field(here, ANSWER, REFUSED)) { (page.say("button-cancel")) } }
    };
    card(page, page.say("app-consent-title"), None, content)
}

/// The request is read again, with a ticket that shows the click.
#[post("/auth/oauth/consent", data = "<form>")]
async fn consent(provider: OpenId<'_>, form: Form<'_, Nothing>) -> Answer<Html> {
    let mut page = form.page;
    let (account, destination) = (page.visitor().await?, &page.journey.destination);
    let query = awaiting_client::request_of(destination).ok_or(Refusal::UnknownClient)?;
    let ticket = provider.consent_to(request::fingerprint(&query), account.caller())?;
    let answered = with_field(destination.target(), ANSWER, ticket.expose());
    page.journey.destination = ReturnTo::checked(Some(&answered), &page.settings().server);
    page.journey.destination.asked().ok_or(Failure::TooLarge)?;
    Ok(page.to_destination())
}
