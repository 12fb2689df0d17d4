//! What a person sees when a request fails outside any form.

use maud::html;
use rocket::Request;
use rocket::response::{self, Responder};

use super::kit::{AUTHORIZE, Done, Page, card, panel_of};
use super::openid::authorize::CONSENT;
use super::openid::logout::LOGOUT;
use crate::domain::{Address, Refusal};
use crate::http::request::{Failure, Html, ReturnTo, client, redirect, with_field};

pub fn failure_page(request: &Request<'_>, failure: &Failure) -> Option<response::Result<'static>> {
    is_page(request).then(|| {
        let page = Page::of(request).map_err(|failure| failure.status())?;
        way_on(page, request, failure).respond_to(request)
    })
}

/// Whether a person is looking, who should get a page and not JSON when something fails.
fn is_page(request: &Request<'_>) -> bool {
    let path = request.uri().path();
    (path.segments().next() == Some("account")
        || [AUTHORIZE, CONSENT, LOGOUT].contains(&path.as_str()))
        && (request.route().is_some() || client::wants_html(request))
}

fn way_on(mut page: Page<'_>, request: &Request<'_>, failure: &Failure) -> Html {
    let path = request.uri().path().as_str();
    if failure.is_signed_out() {
        // Someone who asked for one panel of their account, or for the console, gets it after signing in.
        let is_particular = request.query_value::<&str>("open").is_some()
            || path.starts_with(Address::Console.path());
        if page.journey.destination.asked().is_none() && is_particular {
            let wanted = if page.is_submission {
                Address::home_of(path).to_string()
            } else {
                request.uri().to_string()
            };
            page.journey.destination = ReturnTo::checked(Some(&wanted), &page.settings().server);
        }
        let was_lost = page.is_submission && page.is_browser;
        return if was_lost {
            page.to_login(Done::TimedOut)
        } else {
            redirect(page.link(Address::Login))
        };
    }
    let home = page.link(Address::home_of(path));
    // The address of a form, from a bookmark or a restored tab.
    if matches!(failure, Failure::MethodNotAllowed) && !page.is_submission {
        let panel = panel_of(path);
        return redirect(format!("{}#account-{panel}", with_field(&home, "open", &panel)));
    }
    let is_final = failure.is(Refusal::RegistrationClosed)
        || failure.is(Refusal::MailNotConfigured)
        || failure.is(Refusal::MethodDisabled)
        || failure.is(Refusal::Forbidden)
        || failure.is(Refusal::EmailIsStaffs)
        || failure.is(Refusal::TotpEnrollmentRequired);
    let (address, label) = if is_final || Address::home_of(path) == Address::Account {
        (page.account_link(), page.say("button-to-account"))
    } else {
        (home, page.say("button-try-again"))
    };
    let title = page.say("error-title");
    card(&page, title, Some(failure), html! { a.button href=(address) { (label) } })
}
