//! Signing out.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use crate::app::Caller;
use crate::domain::Address;
use crate::http::pages::kit::{Done, Form, Journey, Nothing, Page, card};
use crate::http::request::{Answer, Html, ReturnTo};

pub fn routes() -> Vec<Route> {
    routes![logout_page, logout, logout_all]
}

/// What a shop's "sign out" link points at. Following a link must change nothing, so this asks.
#[get("/account/logout")]
async fn logout_page(page: Page<'_>) -> Html {
    ask_to_sign_out(&page, page.jar.anyone_as_is().await.ok().flatten(), None)
}

pub fn ask_to_sign_out(page: &Page<'_>, caller: Option<Caller>, remark: Option<&str>) -> Html {
    let is_signed_in = caller.map(|it| page.account_of(it)).is_some();
    let title = page.say("button-sign-out");
    let fields = html! {
        @if let Some(remark) = remark { p.notice.plain { (remark) } }
        @if is_signed_in {
            p { (page.say("logout-intro")) }
            button { (title) }
        } @else {
            p { (page.say("logout-not-signed-in")) }
            button { (page.say("button-continue")) }
        }
    };
    card(page, title, None, page.form(Address::Logout, fields))
}

#[post("/account/logout", data = "<form>")]
async fn logout(form: Form<'_, Nothing>) -> Answer<Html> {
    let page = form.page;
    page.jar.log_out().await?;
    page.jar.forget_forms();
    let has_destination = page.journey.destination.asked().is_some();
    Ok(if has_destination { page.to_destination() } else { page.to_login(Done::SignedOut) })
}

#[post("/account/logout-all", data = "<form>")]
async fn logout_all(form: Form<'_, Nothing>) -> Answer<Html> {
    let page = form.page;
    page.visitor().await?.end_sessions(None).await?;
    page.jar.clear();
    Ok(page.to_login(Done::SignedOut))
}

/// Signs out, and then opens `address`.
pub fn switch_account_form(page: &Page<'_>, address: &str) -> Markup {
    let journey = Journey {
        destination: ReturnTo::checked(Some(address), &page.settings().server),
        email: None,
    };
    let button = html! { button.quiet { (page.say("logout-switch-account")) } };
    page.form_on(&journey, Address::Logout, button)
}
