//! Taking an account back from a change of email.

use maud::html;
use rocket::{Route, get, post, routes};

use super::shared::{dead_link_page, email_form, follow_link};
use crate::app::Undone;
use crate::domain::{Address, Refusal};
use crate::error::Error;
use crate::http::api::mail::UndoEmailChange;
use crate::http::pages::kit::{Done, Form, Page, card, detour, token_field};
use crate::http::request::{Answer, Html, WithMail, redirect};

pub fn routes() -> Vec<Route> {
    routes![undo_page, undo]
}

#[get("/account/undo?<token>")]
fn undo_page(mut page: Page<'_>, token: Option<&str>) -> Answer<Html> {
    let token = token.unwrap_or_default();
    let closes_another = match page.inbox()?.undo_closes_another(&token.to_owned().into()) {
        Ok(answer) => answer,
        Err(error) => return refused(&mut page, token, error),
    };
    let fields = html! {
        (token_field(token))
        p { (page.say("undo-intro")) }
        @if closes_another { p.alert { (page.say("undo-closes-another")) } }
        button { (page.say("undo-button")) }
    };
    let title = page.say("undo-title");
    Ok(card(&page, title, None, page.form(Address::Undo, fields)))
}

#[post("/account/undo", data = "<form>")]
async fn undo(_mail: WithMail, form: Form<'_, UndoEmailChange>) -> Answer<Html> {
    let Form { mut page, input, typed } = form;
    match page.inbox()?.undo_email_change(&input?.token).await {
        Ok(Undone::SignIn) => Ok(page.to_login(Done::Undone)),
        Ok(Undone::Reset(reset)) => Ok(redirect(
            Done::Undone
                .shown_at(&page.jar, format!("{}?token={}", Address::Reset, reset.expose())),
        )),
        Ok(Undone::Closed) => {
            let words = page.say("undo-closed");
            let title = page.say("undo-closed-title");
            Ok(card(&page, title, None, html! { p { (words) } }))
        }
        Err(error) => refused(&mut page, &typed.token, error),
    }
}

fn refused(page: &mut Page<'_>, token: &str, error: Error) -> Answer<Html> {
    if !error.is(Refusal::InvalidLink) {
        return Err(error.into());
    }
    let is_done = follow_link(page, token)?.is_some_and(|link| link.is_confirmed);
    let has_passwords = page.settings().sign_in.password;
    let words = match (is_done, has_passwords) {
        (true, true) => page.say("undo-done-already"),
        (true, false) => page.say("undo-done-already-no-passwords"),
        (false, _) => page.say("undo-dead"),
    };
    let next_step = match has_passwords {
        true => email_form(page, Address::Forgot, &page.prefilled().email),
        false => html! { p.links { (detour(page, Address::Login, page.say("button-sign-in"))) } },
    };
    Ok(dead_link_page(page, words, next_step))
}
