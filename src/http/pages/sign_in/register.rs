//! Creating an account.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::last_way::LastWay;
use super::login::welcome;
use super::other_ways::other_ways;
use super::sign_out::switch_account_form;
use crate::app::{NewAccount, Registration};
use crate::domain::{Address, ConsentWay, Name, NewEmail, Refusal, Transport};
use crate::http::pages::kit::fields::{Inputs, read_asked, together};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{
    Done, Form, Page, Typed, card, continue_button, detour, name_field, new_password_field,
    username_field,
};
use crate::http::request::input::{NewPassword, input};
use crate::http::request::{Answer, Failure, Html, redirect};

pub fn routes() -> Vec<Route> {
    routes![register_page, register]
}

input! {
    struct Register { email: NewEmail, password: NewPassword, name: Option<Name> }
}

#[get("/account/register")]
async fn register_page(page: Page<'_>) -> Answer<Html> {
    if !page.settings().registration.open {
        return Err(Refusal::RegistrationClosed.into());
    }
    if !page.settings().sign_in.password {
        return Ok(redirect(page.link(Address::Login)));
    }
    // Back leads here after registering, and the form would then say that the email is taken.
    let Some(caller) = page.signed_in().await? else {
        return Ok(register_form(&page, &page.prefilled(), None));
    };
    let content = html! {
        p { (marked!(page, "register-signed-in-as", email = strong(&caller.user().email))) }
        (continue_button(&page))
        (switch_account_form(&page, &page.journey.destination.carried_by(Address::Register)))
    };
    Ok(card(&page, page.say("register-signed-in-title"), None, content))
}

#[post("/account/register", data = "<form>")]
async fn register(form: Form<'_, Register>) -> Html {
    let Form { page, input, typed } = form;
    let attempt = async {
        let fields = read_asked(&page, &typed, page.settings().fields.iter());
        let (Register { email, password, name }, fields) = together(input, fields)?;
        let account = NewAccount {
            email,
            password: password.0,
            name,
            fields: (fields, ConsentWay::SignUpPage),
        };
        match page.sign_in().register(account, Transport::Cookies).await? {
            Registration::SignedIn(tokens) => welcome(&page, &tokens, LastWay::Password).await,
            Registration::CheckYourMail(marks) => {
                page.jar.keep_marks(Some(&marks));
                Ok(page.to_login(Done::Mailed))
            }
        }
    };
    attempt.await.unwrap_or_else(|failure| register_form(&page, &typed, Some(&failure)))
}

fn register_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let is_mailed = failure.is_some_and(|it| it.is(Refusal::EmailAwaitsInbox));
    let is_taken = is_mailed || failure.is_some_and(|it| it.is(Refusal::EmailTaken));
    let inputs = Inputs { page, typed: Some(typed), failure, stored: None, is_anothers: false };
    let content = html! {
        @if is_taken {
            a.button.quiet[is_mailed] href=(page.link(Address::Login)) { (page.say("button-sign-in")) }
            // Another link would void that one.
            @if page.settings().mail.is_some() && !is_mailed {
                p.links { (detour(page, Address::Forgot, page.say("register-forgot"))) }
            }
        }
        (page.form(Address::Register, html! {
            (name_field(page.say("register-name"), &typed.name))
            (username_field(page, &typed.email))
            (new_password_field(page, "password", page.say("field-password")))
            (inputs.draw(page.settings().fields.iter()))
            button.quiet[is_taken] { (page.say("register-button")) }
        }))
        (other_ways(page, false))
        (small_print(page))
        @if !is_taken { p.links { (detour(page, Address::Login, page.say("register-has-account"))) } }
    };
    card(page, page.say("login-register"), failure, content)
}

/// Under a way in that creates the account by itself.
pub fn welcome_to_newcomers(page: &Page<'_>) -> Markup {
    html! {
        @if page.settings().registration.open {
            p.links.hint { (page.say("register-by-signing-in")) }
            (small_print(page))
        }
    }
}

/// They open beside the form, so that what was typed stays.
pub(super) fn small_print(page: &Page<'_>) -> Markup {
    let shop = &page.settings().shop;
    let links = [
        (&shop.terms_url, page.say("register-terms")),
        (&shop.privacy_url, page.say("register-privacy")),
    ];
    html! {
        @if links.iter().any(|(url, _)| url.is_some()) {
            p.links.hint {
                @for (url, label) in links { @if let Some(url) = url { a href=(url) target="_blank" { (label) } } }
            }
        }
    }
}
