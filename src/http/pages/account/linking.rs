//! Offering a visitor whom a provider sent back to join an account that is already there.

use crate::app::{Account, Confirmation, Standing, Stranger};
use crate::domain::{Address, Email, Password, Refusal, SecondFactor, Ticket, phrase};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Journey, Page, Typed, card, card_explaining, hidden, password_alert,
    password_and_code, token_field, username_field,
};
use crate::http::pages::sign_in::claim::NEW_ACCOUNT;
use crate::http::pages::sign_in::code::code_link;
use crate::http::pages::sign_in::login::provider_failed;
use crate::http::pages::sign_in::provider::arrival_link;
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html, ReturnTo, redirect, with_field};
use maud::{Markup, html};
use rocket::{Route, post, routes};

pub fn routes() -> Vec<Route> {
    routes![send_code, accept]
}

input! {
    struct SendCode { token: Ticket, email: Email }
    struct Accept { token: Ticket, password: Option<Password>, code: Option<SecondFactor> }
}

#[post("/account/identities/email", data = "<form>")]
async fn send_code(form: Form<'_, SendCode>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let attempt = async {
        let SendCode { token, email } = input?;
        page.sign_in().require_reachable(&email)?;
        Ok(redirect(code_link(&page, &page.sign_in().send_code_to_link(&token, email).await?)))
    };
    unless_done(&page, attempt.await, &typed).await
}

#[post("/account/identities/accept", data = "<form>")]
async fn accept(form: Form<'_, Accept>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Accept { token, password, code } = input?;
        page.jar.keep(account.link(Confirmation { password, second_factor: code }, token).await?);
        Ok(page.onward(account.caller().must_enroll(), Some(Done::Linked)))
    };
    unless_done(&page, attempt.await, &typed).await
}

async fn unless_done(page: &Page<'_>, outcome: Answer<Html>, typed: &Typed) -> Answer<Html> {
    let (Err(failure), ticket) = (outcome.clone(), Ticket::from(typed.token.clone())) else {
        return outcome;
    };
    match page.federation().standing(&ticket) {
        Ok(Standing::Unknown(stranger) | Standing::MayBeKnown(_, stranger)) => {
            offer(page, &ticket, &stranger, typed, Some(&failure)).await
        }
        _ => provider_failed(page, failure).await,
    }
}

/// For a provider's visitor who cannot get an account on the provider's word.
pub async fn offer(
    page: &Page<'_>,
    ticket: &Ticket,
    stranger: &Stranger,
    typed: &Typed,
    failure: Option<&Failure>,
) -> Answer<Html> {
    let failure = failure.filter(|it| !it.is(Refusal::ConfirmationRequired));
    let content = match page.signed_in().await? {
        Some(caller) => to_this_account(page, &page.account_of(caller), ticket, stranger)?,
        None => to_some_account(page, ticket, stranger, typed),
    };
    let title = page.tell(&phrase!("provider-connect", provider = &stranger.label));
    Ok(card_explaining(page, &title, failure, html! { (password_alert(page, failure)) (content) }))
}

/// A hidden email matches no account, and would make a second one without a word.
pub async fn ask_if_known(page: &Page<'_>, ticket: &Ticket, stranger: &Stranger) -> Answer<Html> {
    if page.signed_in().await?.is_some() {
        return offer(page, ticket, stranger, &Typed::default(), None).await;
    }
    let content = html! {
        p { (page.tell(&phrase!("provider-hid-email", provider = &stranger.label))) }
        a.button href=(login_to_link(page, ticket, None)) { (page.say("provider-has-account")) }
        @if page.settings().registration.open {
            (page.form(Address::Provider, html! {
                (token_field(ticket.expose())) (hidden("account", NEW_ACCOUNT))
                button.quiet { (page.say("provider-new-account")) }
            }))
        }
    };
    Ok(card(page, page.say("provider-known-title"), None, content))
}

fn login_to_link(page: &Page<'_>, ticket: &Ticket, email: Option<Email>) -> String {
    let journey = Journey { destination: way_back(page, ticket), email };
    Done::SignInToLink.shown_at(&page.jar, journey.through(Address::Login, &page.jar))
}

fn to_this_account(
    page: &Page<'_>,
    account: &Account,
    ticket: &Ticket,
    stranger: &Stranger,
) -> Answer<Markup> {
    let (user, ways) = (account.caller().user(), account.ways_in()?);
    let is_confirmed = account.caller().is_confirmed() || account.has_vouched_for(ticket)?;
    let form = |fields| {
        page.form(Address::AcceptIdentity, html! { (token_field(ticket.expose())) (fields) button { (page.say("provider-connect-button")) } })
    };
    Ok(html! {
        p {
            @if let Some(theirs) = &stranger.email {
                (marked!(page, "provider-offer-named", provider = stranger.label, theirs = theirs.as_str(), email = strong(&user.email)))
            } @else {
                (marked!(page, "provider-offer", provider = stranger.label, email = strong(&user.email)))
            }
        }
        @if is_confirmed {
            (form(html! {}))
        } @else if ways.password && !ways.needs_passkey {
            (form(password_and_code(page, user)))
        } @else {
            a.button href=(way_back(page, ticket).carried_by(Address::Confirm)) { (page.say("confirm-first")) }
        }
        p.links { a href=(page.journey.destination.target()) { (page.say("provider-not-now")) } }
    })
}

/// With mail, this reads the same whether or not the email has an account.
fn to_some_account(page: &Page<'_>, ticket: &Ticket, stranger: &Stranger, typed: &Typed) -> Markup {
    let given = stranger.email.as_ref().map_or("", Email::as_str);
    let login = login_to_link(page, ticket, stranger.email.clone());
    html! {
        @if page.settings().mail.is_some() {
            p { (page.say("provider-confirm-email")) }
            (page.form(Address::IdentityEmail, html! {
                (token_field(ticket.expose()))
                (username_field(page, if typed.email.is_empty() { given } else { &typed.email }))
                button { (page.say("code-send")) }
            }))
            p.links { a href=(login) { (page.say("provider-has-account")) } }
        } @else {
            p {
                @if given.is_empty() { (page.tell(&phrase!("provider-gave-no-email", provider = &stranger.label))) }
                @else { (marked!(page, "provider-email-taken", email = strong(given))) }
            }
            a.button href=(login) { (page.say("button-sign-in")) }
        }
    }
}

/// This step as a destination. The visitor's own goes with it, if the two fit.
fn way_back(page: &Page<'_>, ticket: &Ticket) -> ReturnTo {
    let checked = |address: String| ReturnTo::checked(Some(&address), &page.settings().server);
    let whole =
        Some(checked(arrival_link(page, ticket.expose()))).filter(|it| it.asked().is_some());
    whole.unwrap_or_else(|| checked(with_field(Address::Provider, "token", ticket.expose())))
}
