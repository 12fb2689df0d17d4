//! Addresses that only lead somewhere else.

use maud::html;
use rocket::{Route, get, routes};

use super::kit::{Done, Page, card, moving_on_to};
use crate::domain::Address;
use crate::http::request::{Html, redirect};

pub fn routes() -> Vec<Route> {
    routes![root, change_password, move_on]
}

#[get("/")]
fn root() -> Html {
    redirect(Address::Account)
}

/// Password managers open this.
#[get("/.well-known/change-password")]
fn change_password() -> Html {
    redirect(format!("{}?open=password#account-password", Address::Account))
}

/// Ends a form's chain of redirects.
#[get("/account/continue")]
fn move_on(page: Page<'_>) -> Html {
    let target = page.journey.destination.target();
    if !page.flash.is_some_and(Done::stops_a_journey) {
        return moving_on_to(&page, target);
    }
    let onward = html! { a.button href=(target) { (page.say("account-continue")) } };
    card(&page, page.say("page-done"), None, onward)
}
