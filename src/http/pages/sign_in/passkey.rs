//! Signing in with a passkey.

use rocket::{Route, post, routes};

use super::last_way::LastWay;
use super::login::{full_login_form, welcome};
use crate::app::Assertion;
use crate::domain::{Ticket, Transport};
use crate::http::pages::kit::Form;
use crate::http::request::Html;
use crate::http::request::input::input;

pub fn routes() -> Vec<Route> {
    routes![login]
}

input! {
    struct Login { ticket: Ticket, credential: Box<Assertion> }
}

#[post("/account/login/passkey", data = "<form>")]
async fn login(form: Form<'_, Login>) -> Html {
    let Form { mut page, input, .. } = form;
    let attempt = async {
        let Login { ticket, credential } = input?;
        let tokens =
            page.sign_in().login_by_passkey(&ticket, &credential, Transport::Cookies).await;
        if tokens.is_err() {
            page.unknown_passkey = page.sign_in().unknown_passkey(&credential)?;
        }
        welcome(&page, &tokens?, LastWay::Passkey).await
    };
    let outcome = attempt.await;
    outcome.unwrap_or_else(|failure| full_login_form(&page, &page.prefilled(), Some(&failure)))
}
