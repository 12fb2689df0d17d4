//! Confirming that it is the account's owner, by any way in that it has.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use crate::app::{Account, Assertion, Renewal};
use crate::domain::{Address, MailedCode, Password, SecondFactor, Ticket};
use crate::http::api::confirmation::showing;
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Page, Typed, any_code_field, card_explaining, hidden, passkey_form, password_alert,
    password_and_code, token_field,
};
use crate::http::pages::sign_in::code::{dead_code_alert, mailed_code_field};
use crate::http::pages::sign_in::other_ways::provider_button;
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html, ReturnTo, redirect, with_field};

/// In place of a panel: the journey's destination.
const ONWARD: &str = "onward";

pub fn routes() -> Vec<Route> {
    routes![confirm_page, confirm, send]
}

input! {
    struct Confirm {
        then: Option<String>,
        password: Option<Password>,
        ticket: Option<Ticket>,
        credential: Option<Box<Assertion>>,
        token: Option<Ticket>,
        mailed_code: Option<MailedCode>,
        code: Option<SecondFactor>,
    }
    struct Send { then: Option<String>, token: Option<Ticket> }
}

#[get("/account/confirm?<then>&<token>")]
async fn confirm_page(page: Page<'_>, then: Option<String>, token: Option<String>) -> Answer<Html> {
    let (account, then) = (page.visitor().await?, then.unwrap_or_default());
    // Back leads here after confirming.
    if account.caller().is_confirmed() {
        return Ok(redirect(panel_link(&page, &then)));
    }
    draw(
        &page,
        &account,
        &Typed { then, token: token.unwrap_or_default(), ..Typed::default() },
        None,
    )
}

#[post("/account/confirm", data = "<form>")]
async fn confirm(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Confirm { then, password, ticket, credential, token, mailed_code, code } = input?;
        let first = showing(password, ticket.or(token), credential, mailed_code)?;
        page.jar.keep(account.confirm(first, code, Renewal::IfInCookies).await?);
        Answer::Ok(match then {
            Some(panel) => redirect(panel_link(&page, &panel)),
            None => page.to_account(Done::Confirmed),
        })
    };
    attempt.await.or_else(|failure| draw(&page, &account, &typed, Some(&failure)))
}

#[post("/account/confirm/send", data = "<form>")]
async fn send(form: Form<'_, Send>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let Send { then, token } = input?;
        let is_again = token.is_some();
        let ticket = page.sign_in().send_code(account.caller().user().email.clone(), token).await?;
        let address =
            with_field(confirm_link(&page, &then.unwrap_or_default()), "token", ticket.expose());
        Answer::Ok(redirect(&if is_again {
            Done::CodeSentAgain.shown_at(&page.jar, &address)
        } else {
            address
        }))
    };
    attempt.await.or_else(|failure| draw(&page, &account, &typed, Some(&failure)))
}

pub fn confirm_link(page: &Page<'_>, panel: &str) -> String {
    page.journey.destination.carried_by(with_field(Address::Confirm, "then", panel))
}

/// The same for a page of the console, which the confirmation leads back to.
pub fn confirm_link_for(page: &Page<'_>, address: impl AsRef<str>) -> String {
    ReturnTo::checked(Some(address.as_ref()), &page.settings().server).carried_by(with_field(
        Address::Confirm,
        "then",
        ONWARD,
    ))
}

/// The account page, with one panel open and in view.
pub fn panel_link(page: &Page<'_>, panel: &str) -> String {
    if let Some(console) = page
        .journey
        .destination
        .asked()
        .filter(|it| panel == ONWARD && it.starts_with(Address::Console.path()))
    {
        return console.to_owned();
    }
    let panel = panel.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c), "");
    format!("{}#account-{panel}", with_field(page.account_link(), "open", &panel))
}

fn draw(
    page: &Page<'_>,
    account: &Account,
    typed: &Typed,
    failure: Option<&Failure>,
) -> Answer<Html> {
    let (user, ways, then) =
        (account.caller().user(), account.ways_in()?, hidden("then", &typed.then));
    let awaited = page.sign_in().awaited_code(&typed.token.clone().into())?;
    let barred_for = awaited.as_ref().and_then(|it| it.barred_for);
    let awaits_code = barred_for.is_none() && awaited.is_some_and(|it| it.is_live);
    let is_dead = !typed.token.is_empty()
        && !awaits_code
        && !failure.is_some_and(|it| it.is_throttled() || it.is_challenged());
    let button = html! { button { (page.say("button-confirm")) } };
    let send = |label: &str| {
        page.form(
            Address::SendConfirmation,
            html! { (then) (token_field(&typed.token)) button.quiet { (label) } },
        )
    };
    let is_weaker_enough = !ways.needs_passkey;
    let content = html! {
        @if is_dead { (dead_code_alert(page, barred_for)) }
        @else { (password_alert(page, failure)) }
        @if awaits_code {
            p { (marked!(page, "confirm-code-sent", email = strong(&user.email))) }
            (page.form(Address::Confirm, html! { (then) (token_field(&typed.token)) (mailed_code_field(page)) (any_code_field(page, user)) (button) }))
            (send(page.say("code-send-again")))
        } @else {
            p { (page.say("confirm-why")) }
            @if ways.has_usable_passkey() { (passkey_form(page, Address::Confirm, false, then.clone())) }
            @if is_weaker_enough && ways.mailed_code { (send(page.say("code-offer"))) }
            @if is_weaker_enough && ways.password {
                (page.form(Address::Confirm, html! { (then) (password_and_code(page, user)) (button) }))
            } @else if is_weaker_enough {
                @for identity in &ways.identities { (by_provider(page, &identity.provider, &typed.then)) }
            }
            @if !ways.lets_anyone_in() { p.hint { (page.say("confirm-no-way")) } }
        }
        p.links { a href=(if typed.then == ONWARD { panel_link(page, ONWARD) } else { page.account_link() }) { (page.say("button-cancel")) } }
    };
    Ok(card_explaining(page, page.say("confirm-title"), failure, content))
}

/// A fresh sign-in, which leads back to the panel.
fn by_provider(page: &Page<'_>, name: &str, panel: &str) -> Markup {
    let back = ReturnTo::checked(Some(&panel_link(page, panel)), &page.settings().server);
    html! {
        @if let Ok(provider) = page.settings().sign_in.provider(name) {
            (provider_button(page, provider, &back.carried_by(format!("{}/{name}?confirm=true", Address::Provider))))
        }
    }
}
