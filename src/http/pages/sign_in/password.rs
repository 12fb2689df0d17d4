//! Signing in with a password.

use maud::html;
use rocket::{Route, post, routes};

use super::last_way::LastWay;
use super::login::{full_login_form, welcome};
use super::second_factor::{Step, passkey_step, totp_step, without_slip};
use crate::app::LoginProgress;
use crate::domain::{Address, Email, LinkToken, Password, Refusal, SecondFactor};
use crate::http::pages::kit::{Done, Form, Page, token_field};
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html};

pub fn routes() -> Vec<Route> {
    routes![login, enter_code]
}

input! {
    struct Credentials { email: Email, password: Password }
    struct Code { token: LinkToken, code: SecondFactor }
}

#[post("/account/login", data = "<form>")]
async fn login(form: Form<'_, Credentials>) -> Html {
    let Form { page, input, typed } = form;
    let attempt = async {
        let Credentials { email, password } = input?;
        enter(&page, &email, password).await
    };
    attempt.await.unwrap_or_else(|failure| full_login_form(&page, &typed, Some(&failure)))
}

#[post("/account/login/code", data = "<form>")]
async fn enter_code(form: Form<'_, Code>) -> Html {
    let Form { mut page, input, typed } = form;
    let by_recovery = input.as_ref().is_ok_and(|form| form.code.is_recovery());
    let attempt = async {
        let Code { token, code } = input?;
        welcome(
            &page,
            &page.sign_in().finish_login(&token, without_slip(code)?).await?,
            LastWay::Password,
        )
        .await
    };
    match attempt.await {
        Err(failure) if failure.is(Refusal::InvalidLink) => {
            page.flash = Some(Done::TimedOut);
            full_login_form(&page, &page.prefilled(), None)
        }
        outcome => outcome
            .unwrap_or_else(|failure| code_form(&page, &typed.token, Some(&failure), by_recovery)),
    }
}

/// Signs in, or asks for the second factor. Any page that is given a password can end with this.
pub async fn enter(page: &Page<'_>, email: &Email, password: Password) -> Answer<Html> {
    match page.sign_in().begin_login(email, password).await {
        Ok(LoginProgress::SignedIn(tokens)) => welcome(page, &tokens, LastWay::Password).await,
        Ok(LoginProgress::NeedsCode(ticket)) => Ok(code_form(page, ticket.expose(), None, false)),
        Err(error) if error.is(Refusal::PasskeyRequired) => Ok(passkey_step(page, html! {})),
        Err(error) => Err(error.into()),
    }
}

fn code_form(page: &Page<'_>, ticket: &str, failure: Option<&Failure>, by_recovery: bool) -> Html {
    let way_out = html! {
        @if page.settings().mail.is_some() && page.sign_in().may_be_a_strangers_code(&ticket.to_owned().into()) {
            p.links { a href=(page.link(Address::Forgot)) { (page.say("login-never-set-up-app")) } }
        }
    };
    totp_step(
        page,
        Step {
            action: Address::LoginCode,
            carried: token_field(ticket),
            failure,
            by_recovery,
            way_out,
        },
    )
}
