//! Signing in with a mailed code.

use std::time::Duration;

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::claim::{NEW_ACCOUNT, TAKE, next_step};
use super::email_first::email_first_form;
use super::last_way::LastWay;
use super::login::{login_form, welcome};
use super::provider::arrival_link;
use super::register::welcome_to_newcomers;
use super::second_factor::without_slip;
use crate::app::{AwaitedCode, Claim, CodeLogin};
use crate::domain::{
    Address, Email, MailedCode, Password, Refusal, SecondFactor, Ticket, Transport, phrase,
};
use crate::error::Error;
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Page, Typed, alert, alert_saying, card, card_explaining, detour, full_login_link,
    hidden, password_alert, token_field, username_field,
};
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html, redirect, wait_in_words, with_field};

pub fn routes() -> Vec<Route> {
    routes![code_page, send, enter]
}

input! {
    struct Send { email: Email, token: Option<Ticket> }
    struct Enter {
        token: Ticket,
        mailed_code: MailedCode,
        code: Option<SecondFactor>,
        password: Option<Password>,
        account: Option<String>,
    }
}

/// The ticket is in the address, because a phone may drop the tab while its user reads the mail.
#[get("/account/code?<token>")]
async fn code_page(page: Page<'_>, token: Option<&str>) -> Answer<Html> {
    let Some(token) = token else { return Ok(ask_for_email(&page, &page.prefilled(), None)) };
    let awaited = page.sign_in().awaited_code(&token.to_owned().into())?;
    match (page.signed_in().await?, &awaited) {
        // Back leads here after signing in.
        (Some(caller), None | Some(AwaitedCode { is_live: false, .. })) => {
            Ok(page.onward(caller.must_enroll(), None))
        }
        _ => ask_for_code(&page, token, None),
    }
}

#[post("/account/code/send", data = "<form>")]
async fn send(form: Form<'_, Send>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let attempt = async {
        let Send { email, token } = input?;
        page.sign_in().require_reachable(&email)?;
        let is_again = token.is_some();
        let address = code_link(&page, &page.sign_in().send_code(email, token).await?);
        let again = if page.settings().registration.open {
            Done::CodeSentAgain
        } else {
            Done::CodeAskedAgain
        };
        Answer::Ok(redirect(&if is_again { again.shown_at(&page.jar, &address) } else { address }))
    };
    match attempt.await {
        Err(failure)
            if (failure.is_throttled() || failure.is_challenged()) && !typed.token.is_empty() =>
        {
            ask_for_code(&page, &typed.token, Some(&failure))
        }
        outcome => {
            Ok(outcome.unwrap_or_else(|failure| ask_for_email(&page, &typed, Some(&failure))))
        }
    }
}

#[post("/account/code", data = "<form>")]
async fn enter(form: Form<'_, Enter>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let Enter { token, mailed_code, code, password, account } = match input {
        Ok(input) => input,
        Err(failure) => return ask_for_code(&page, &typed.token, Some(&failure)),
    };
    let by_recovery = code.as_ref().is_some_and(SecondFactor::is_recovery);
    let attempt = async {
        let login = CodeLogin {
            ticket: token.clone(),
            code: mailed_code.clone(),
            second_factor: code.map(without_slip).transpose()?,
            claim: match account.as_deref() {
                Some(NEW_ACCOUNT) => Claim::NewAccount,
                Some(TAKE) => Claim::Take,
                _ => password.map_or(Claim::Ask, Claim::Password),
            },
            caller: page.jar.anyone().await?,
            transport: Transport::Cookies,
        };
        let arrival = page.sign_in().awaited_code(&token)?.and_then(|it| it.arrival);
        let linked = arrival.and_then(|(name, _)| page.settings().sign_in.provider(&name).ok());
        let way = linked.map_or(LastWay::Code, LastWay::Provider);
        welcome(&page, &page.inbox()?.login_by_code(login).await?, way).await
    };
    let failure = match attempt.await {
        Ok(onward) => return Ok(onward),
        Err(failure) => failure,
    };
    let carried =
        html! { (token_field(token.expose())) (hidden("mailedCode", mailed_code.expose())) };
    if failure.is(Refusal::InvalidMailedCode) {
        return ask_for_code(&page, &typed.token, Some(&failure));
    }
    let step = match (page.inbox()?.prospect(token, mailed_code).await, &failure) {
        (Ok(Some(prospect)), _) => next_step(&page, &prospect, carried, &failure, by_recovery),
        // The code is right and the email is free, so another code would be refused as well.
        (Ok(None), Failure::App(Error::Throttled { retry_after })) => {
            let why =
                page.tell(&phrase!("code-too-many-newcomers", wait = wait_in_words(*retry_after)));
            let content = html! { (alert_saying(&why)) p.links { (other_way_link(&page)) } };
            Some(card_explaining(&page, page.say("error-title"), Some(&failure), content))
        }
        _ => None,
    };
    match step {
        Some(step) => Ok(step),
        None => ask_for_code(&page, &typed.token, Some(&failure)),
    }
}

pub fn send_code_form(page: &Page<'_>, email_field: Markup) -> Markup {
    page.form(Address::SendCode, html! { (email_field) button { (page.say("code-send")) } })
}

pub fn code_link(page: &Page<'_>, ticket: &Ticket) -> String {
    page.link(with_field(Address::Code, "token", ticket.expose()))
}

pub fn mailed_code_field(page: &Page<'_>) -> Markup {
    html! {
        label { (page.say("code-field"))
            input.code type="text" name="mailedCode" inputmode="numeric" autocomplete="one-time-code" required autofocus;
        }
    }
}

/// Why a ticket takes no code now.
pub fn dead_code_alert(page: &Page<'_>, barred_for: Option<Duration>) -> Markup {
    alert_saying(&page.tell(&match barred_for {
        Some(wait) => phrase!("code-barred", wait = wait_in_words(wait)),
        None => phrase!("code-dead"),
    }))
}

pub(super) fn other_way_link(page: &Page<'_>) -> Markup {
    let sign_in = &page.settings().sign_in;
    match (sign_in.is_code_first, sign_in.password) {
        (true, true) => detour(page, full_login_link(), page.say("code-use-password")),
        (true, false) => detour(page, full_login_link(), page.say("login-another-way")),
        (false, _) => detour(page, Address::Login, page.say("login-another-way")),
    }
}

fn ask_for_email(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let sign_in = &page.settings().sign_in;
    if sign_in.is_code_first {
        return email_first_form(page, LastWay::Code, typed, failure);
    }
    // The login page is then either this very form, or the only way on.
    if !(sign_in.mailed_code && sign_in.password) {
        return login_form(page, typed, failure);
    }
    let content = html! {
        (send_code_form(page, username_field(page, &typed.email)))
        (welcome_to_newcomers(page))
        p.links { (other_way_link(page)) }
    };
    card(page, page.say("code-ask-title"), failure, content)
}

fn ask_for_code(page: &Page<'_>, token: &str, failure: Option<&Failure>) -> Answer<Html> {
    let Some(AwaitedCode { email, is_live, barred_for, arrival }) =
        page.sign_in().awaited_code(&token.to_owned().into())?
    else {
        let expired = Failure::from(Refusal::InvalidTicket);
        return Ok(ask_for_email(page, &page.prefilled(), Some(failure.unwrap_or(&expired))));
    };
    // This address stays in the history, and must not name its reader to whoever comes next.
    let is_asker = page.journey.email.as_ref() == Some(&email);
    if !is_asker && !is_live && !page.is_submission {
        return Ok(ask_for_email(page, &page.prefilled(), None));
    }
    let takes_code = is_live && barred_for.is_none();
    let again = page.form(
        Address::SendCode,
        html! {
            (token_field(token)) (hidden("email", email.as_str()))
            button.quiet[is_live || barred_for.is_some()] { (page.say("code-send-again")) }
        },
    );
    let content = html! {
        @if takes_code {
            (password_alert(page, failure))
            @if failure.is_some_and(Failure::is_throttled) { p { (page.say("code-still-good")) } }
            p {
                @if !is_asker {
                    (page.say("code-sent-unnamed"))
                } @else if page.settings().registration.open {
                    (marked!(page, "code-sent", email = strong(&email)))
                } @else {
                    (marked!(page, "code-sent-if-known", email = strong(&email)))
                }
            }
            (page.form(Address::Code, html! { (token_field(token)) (mailed_code_field(page)) button { (page.say("button-continue")) } }))
        } @else {
            (dead_code_alert(page, barred_for))
            (alert(page, failure.filter(|it| it.is_challenged() || it.is_throttled() && barred_for.is_none())))
        }
        @if is_asker { (again) }
        p.links {
            // That page offers both ways on, and keeps the provider.
            @if let Some((_, arrival)) = &arrival {
                a href=(arrival_link(page, arrival.expose())) { (page.say("code-another-email")) }
            } @else {
                (other_way_link(page))
                @if page.settings().sign_in.mailed_code { a href=(page.link(Address::Code)) { (page.say("code-another-email")) } }
            }
        }
    };
    Ok(card_explaining(page, page.say("page-check-mail"), failure, content))
}
