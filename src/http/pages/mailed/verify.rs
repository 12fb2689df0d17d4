//! Confirming an email, or a change of email.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::shared::{ask_for_another, dead_link_page, email_form, follow_link};
use crate::app::{Asking, Background, Caller};
use crate::domain::{Address, Refusal};
use crate::http::api::mail::{AskForMail, VerifyEmail};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Page, card, card_explaining, password_alert, password_field, token_field,
};
use crate::http::pages::sign_in::password::enter;
use crate::http::pages::sign_in::sign_out::switch_account_form;
use crate::http::request::input::required;
use crate::http::request::{Answer, Failure, Html, ReturnTo, WithMail, with_field};

pub fn routes() -> Vec<Route> {
    routes![verify_page, verify, resend]
}

#[get("/account/verify?<token>")]
async fn verify_page(mut page: Page<'_>, _mail: WithMail, token: Option<&str>) -> Answer<Html> {
    let Some(token) = token else { return Ok(ask_again(&page, &page.prefilled().email, None)) };
    let caller = page.jar.anyone().await?;
    confirm_page(&mut page, token, caller.as_ref(), None)
}

#[post("/account/verify", data = "<form>")]
async fn verify(_mail: WithMail, form: Form<'_, VerifyEmail>) -> Answer<Html> {
    let Form { mut page, input, typed } = form;
    let link = follow_link(&mut page, &typed.token)?;
    let done = if link.as_ref().is_some_and(|it| it.is_change) {
        Done::EmailChanged
    } else {
        Done::Verified
    };
    let email = link.map(|link| link.email);
    let (inbox, caller) = (page.inbox()?, page.jar.anyone().await?);
    let attempt = async {
        let VerifyEmail { token, password } = input?;
        // The API takes a token alone. This page does not.
        match inbox.asking(&token, caller.as_ref())? {
            Asking::Nothing => {}
            Asking::Password { .. } => drop(required("password", password.as_ref())?),
            Asking::SignIn { .. } => return Err(Refusal::SignInRequired.into()),
        }
        Ok((inbox.verify_email(&token, caller.as_ref(), password.clone()).await?, password))
    };
    let (changed, password) = match attempt.await {
        Ok(done) => done,
        Err(failure) => {
            return confirm_page(&mut page, &typed.token, caller.as_ref(), Some(&failure));
        }
    };
    page.jar.keep(changed);
    page.flash = Some(done);
    Ok(match (email.zip(password), caller) {
        (Some((email, password)), _) => {
            enter(&page, &email, password).await.unwrap_or_else(|_| page.to_login(done))
        }
        (None, Some(caller)) => page.onward(caller.must_enroll(), page.flash),
        (None, None) => page.to_login(done),
    })
}

#[post("/account/resend", data = "<form>")]
async fn resend(_mail: WithMail, form: Form<'_, AskForMail>) -> Html {
    let Form { page, input, typed } = form;
    let attempt = async {
        let email = input?.email;
        page.sign_in().require_reachable(&email)?;
        page.inbox()?.resend_verification(email).await?;
        page.to_wait_for_mail().await
    };
    attempt.await.unwrap_or_else(|failure| ask_again(&page, &typed.email, Some(&failure)))
}

fn confirm_page(
    page: &mut Page<'_>,
    token: &str,
    caller: Option<&Caller>,
    failure: Option<&Failure>,
) -> Answer<Html> {
    let background = follow_link(page, token)?;
    let asking = match page.inbox()?.asking(&token.to_owned().into(), caller) {
        Err(_) if token.is_empty() => return Ok(ask_again(page, "", failure)),
        Err(error) if error.is(Refusal::InvalidLink) => {
            return Ok(dead_link(page, background.as_ref()));
        }
        asking => asking?,
    };
    let change = background.as_ref().filter(|link| link.is_change);
    let form = |fields| {
        page.form(Address::Verify, html! {
            (token_field(token))
            @if let Some(link) = change { p { (marked!(page, "verify-change-intro", email = strong(&link.email))) } }
            (fields)
            button { @if change.is_some() { (page.say("verify-change-button")) } @else { (page.say("button-confirm")) } }
        })
    };
    let content = match asking {
        Asking::Nothing => form(html! {
            @if change.is_none() { p { (page.say("verify-intro")) } }
        }),
        Asking::Password { can_reset } => html! {
            (form(html! {
                p { (page.say("verify-password")) }
                (password_field(page, "password", page.say("field-password")))
            }))
            @if let Some(email) = can_reset {
                p.hint { (page.say("verify-forgot")) }
                (page.form(Address::Forgot, html! {
                    input type="hidden" name="email" value=(email);
                    button.quiet { (page.say("verify-send-reset")) }
                }))
            }
        },
        Asking::SignIn { is_change } => sign_in_first(page, token, is_change, caller.is_some()),
    };
    let alert = password_alert(page, failure.filter(|it| !it.is(Refusal::SignInRequired)));
    Ok(card_explaining(page, title(page), failure, html! { (alert) (content) }))
}

fn dead_link(page: &Page<'_>, background: Option<&Background>) -> Html {
    match background {
        Some(link) if link.is_confirmed => {
            let title = page.say("verify-done-already");
            let onward = html! { a.button href=(page.link(Address::Login)) { (page.say("button-continue")) } };
            card(page, title, None, onward)
        }
        Some(link) if link.is_change => {
            let words = page.say("verify-change-dead");
            let panel = with_field(page.account_link(), "open", "email");
            dead_link_page(
                page,
                words,
                html! { a.button href=(panel) { (page.say("button-to-account")) } },
            )
        }
        _ => ask_for_another(page, background, Address::Resend),
    }
}

/// Never names the account: the reader may be a stranger whose email was typed by mistake.
fn sign_in_first(page: &Page<'_>, token: &str, is_change: bool, is_someone_else: bool) -> Markup {
    let here = format!("{}?token={token}", Address::Verify);
    let back = ReturnTo::checked(Some(&here), &page.settings().server);
    html! {
        @if is_change { p { (page.say("verify-change-sign-in")) } } @else { p { (page.say("verify-sign-in")) } }
        @if is_someone_else {
            (switch_account_form(page, &here))
        } @else {
            a.button href=(back.carried_by(Address::Login)) { (page.say("button-sign-in")) }
        }
    }
}

fn ask_again(page: &Page<'_>, email: &str, failure: Option<&Failure>) -> Html {
    card(page, title(page), failure, email_form(page, Address::Resend, email))
}

fn title<'r>(page: &Page<'r>) -> &'r str {
    page.say("verify-title")
}
