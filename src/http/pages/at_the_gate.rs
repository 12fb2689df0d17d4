//! What a visitor meets on the way to one of the site's pages: a renewal, or a refusal.

use maud::html;
use rocket::{Request, Route, get, routes};

use super::kit::{Page, card};
use super::sign_in::sign_out::switch_account_form;
use crate::app::Accepted;
use crate::domain::{Address, Refusal};
use crate::http::headers::Unseen;
use crate::http::request::{Answer, Failure, Html, ReturnTo, Visit, redirect};

pub fn routes() -> Vec<Route> {
    routes![renew, denied]
}

/// On the way to a public page, so it leads on whatever happens.
#[get("/account/login/renew")]
async fn renew(page: Page<'_>) -> Unseen<Html> {
    if page.jar.caller().await.is_err() {
        page.jar.pause_renewal();
    }
    Unseen(redirect(page.journey.destination.target()))
}

/// For a proxy that asks `/auth/verify`, to show in place of a page that the role may not see.
#[get("/account/denied")]
async fn denied(mut page: Page<'_>, visit: Visit<'_>) -> Answer<Html> {
    let caller = page.jar.caller_without_renewal(Accepted::AccessCookie).await?;
    let wanted = visit.target().filter(|path| !path.starts_with(Address::Denied.path()));
    page.journey.destination = ReturnTo::checked(wanted, visit.server);
    let must_enroll = caller.as_ref().is_some_and(|caller| caller.must_enroll());
    let why = if must_enroll { Refusal::TotpEnrollmentRequired } else { Refusal::Forbidden };
    Ok(explain(&page, &why.into(), caller.is_some()))
}

pub fn refusal_page(request: &Request<'_>, failure: &Failure) -> Answer<Html> {
    let mut page = Page::of(request)?;
    page.journey.destination = Visit::of(request)?.way_back();
    Ok(explain(&page, failure, failure.is(Refusal::Forbidden)))
}

fn explain(page: &Page<'_>, failure: &Failure, may_switch: bool) -> Html {
    let title = page.say("error-denied-title");
    let to_account = page.say("button-to-account");
    let ways_on = html! {
        @if failure.is(Refusal::TotpEnrollmentRequired) {
            a.button href=(page.account_link()) { (to_account) }
        } @else {
            @if may_switch { (switch_account_form(page, page.journey.destination.target())) }
            p.links { a href=(Address::Account) { (to_account) } }
        }
    };
    card(page, title, Some(failure), ways_on)
}
