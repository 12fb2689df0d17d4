//! Addresses that only lead somewhere else.

use maud::html;
use rocket::{Request, Route, get, routes};

use super::page::Page;
use crate::app::Accepted;
use crate::domain::Refusal;
use crate::http::request::failure::Answer;
use crate::http::request::guard::{app_of, guard};
use crate::http::request::html::{Html, redirect};
use crate::http::request::return_to::ReturnTo;

pub fn routes() -> Vec<Route> {
    routes![root, change_password, move_on, denied]
}

#[get("/")]
fn root() -> Html {
    redirect("/account")
}

/// Password managers open this.
#[get("/.well-known/change-password")]
fn change_password() -> Html {
    redirect("/account?open=password#account-password")
}

/// Ends a form's chain of redirects.
#[get("/account/continue")]
fn move_on(page: Page<'_>) -> Html {
    page.moving_on_to(page.journey.destination.target())
}

/// What the visitor asked the proxy for.
struct Wanted(ReturnTo);

guard!(Wanted, |request| wanted(request));

fn wanted(request: &Request<'_>) -> Answer<Wanted> {
    let path = request
        .headers()
        .get_one("X-Forwarded-Uri")
        .filter(|path| !path.starts_with("/account/denied"));
    Ok(Wanted(ReturnTo::checked(path, &app_of(request)?.settings().server)))
}

/// What a proxy shows in place of a page that the visitor's role may not see.
#[get("/account/denied")]
async fn denied(mut page: Page<'_>, wanted: Wanted) -> Answer<Html> {
    let caller = page.jar.caller_without_renewal(Accepted::AccessCookie).await?;
    let title = page.say("You cannot open this page", "No puedes abrir esta página");
    page.journey.destination = wanted.0;
    if caller.as_ref().is_some_and(|caller| caller.must_enroll()) {
        let set_up = html! { a.button href=(page.account_link()) { (page.say("Go to your account", "Ir a tu cuenta")) } };
        return Ok(page.card(title, Some(&Refusal::TotpEnrollmentRequired.into()), set_up));
    }
    let ways_on = html! {
        @if caller.is_some() { (page.switch_account_form(page.journey.destination.target())) }
        p.links { a href="/account" { (page.say("Go to your account", "Ir a tu cuenta")) } }
    };
    Ok(page.card(title, Some(&Refusal::Forbidden.into()), ways_on))
}
