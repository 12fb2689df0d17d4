//! Asking for a mailed link, and following one. Opening a link spends nothing, since mail
//! scanners open them all: only its form does.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::form::Form;
use super::layout::{Html, redirect};
use super::page::Page;
use super::widgets::Done;
use crate::app::Inbox;
use crate::domain::Refusal;
use crate::http::api::mail::{AskForMail, ResetPassword, VerifyEmail};
use crate::http::request::callers::WithMail;
use crate::http::request::failure::{Answer, Failure};

pub fn routes() -> Vec<Route> {
    routes![forgot_page, forgot, reset_page, reset, verify_page, verify, resend]
}

#[get("/account/forgot")]
fn forgot_page(page: Page<'_>, _mail: WithMail) -> Html {
    forgot_form(&page, "", None)
}

#[post("/account/forgot", data = "<form>")]
async fn forgot(page: Page<'_>, inbox: Inbox<'_>, form: Form<AskForMail>) -> Html {
    let attempt = async { Ok(inbox.request_password_reset(form.input?.email).await?) };
    to_login(attempt.await, Done::Mailed, |failure| {
        forgot_form(&page, &form.typed.email, Some(failure))
    })
}

#[get("/account/reset?<token>")]
fn reset_page(page: Page<'_>, _mail: WithMail, token: Option<&str>) -> Html {
    reset_form(&page, token.unwrap_or_default(), None)
}

#[post("/account/reset", data = "<form>")]
async fn reset(page: Page<'_>, inbox: Inbox<'_>, form: Form<ResetPassword>) -> Html {
    let attempt = async {
        let ResetPassword { token, new_password } = form.input?;
        Ok(inbox.reset_password(&token, new_password.0).await?)
    };
    to_login(attempt.await, Done::Reset, |failure| {
        if failure.is(Refusal::InvalidLink) {
            forgot_form(&page, "", Some(failure))
        } else {
            reset_form(&page, &form.typed.token, Some(failure))
        }
    })
}

#[get("/account/verify?<token>")]
fn verify_page(page: Page<'_>, _mail: WithMail, token: Option<&str>) -> Html {
    let Some(token) = token else { return ask_again(&page, "", None) };
    let title = page.say("Confirm your email", "Confirma tu correo");
    let fields = html! {
        input type="hidden" name="token" value=(token);
        p { (page.say("One click, and this address belongs to your account.", "Un clic y esta dirección queda asociada a tu cuenta.")) }
        button { (page.say("Confirm", "Confirmar")) }
    };
    page.card(title, None, page.form("/account/verify", None, fields))
}

#[post("/account/verify", data = "<form>")]
async fn verify(page: Page<'_>, inbox: Inbox<'_>, form: Form<VerifyEmail>) -> Html {
    let attempt = async { Ok(inbox.verify_email(&form.input?.token).await?) };
    to_login(attempt.await, Done::Verified, |failure| ask_again(&page, "", Some(failure)))
}

#[post("/account/resend", data = "<form>")]
async fn resend(page: Page<'_>, inbox: Inbox<'_>, form: Form<AskForMail>) -> Html {
    let attempt = async { Ok(inbox.resend_verification(form.input?.email).await?) };
    to_login(attempt.await, Done::Mailed, |failure| {
        ask_again(&page, &form.typed.email, Some(failure))
    })
}

/// The login page passes a signed-in visitor on to their account, with the same news.
fn to_login(outcome: Answer<()>, done: Done, otherwise: impl FnOnce(&Failure) -> Html) -> Html {
    outcome
        .map_or_else(|failure| otherwise(&failure), |()| redirect(&done.shown_at("/account/login")))
}

fn forgot_form(page: &Page<'_>, email: &str, failure: Option<&Failure>) -> Html {
    let title = page.say("Reset your password", "Restablece tu contraseña");
    page.card(title, failure, address_form(page, "/account/forgot", email))
}

fn ask_again(page: &Page<'_>, email: &str, failure: Option<&Failure>) -> Html {
    let title = page.say("Confirm your email", "Confirma tu correo");
    page.card(title, failure, address_form(page, "/account/resend", email))
}

fn address_form(page: &Page<'_>, action: &str, email: &str) -> Markup {
    html! {
        (page.form(action, None, html! {
            (page.username_field(email))
            button { (page.say("Send me a link", "Enviarme un enlace")) }
        }))
        p.links { a href="/account/login" { (page.say("Back to sign in", "Volver a iniciar sesión")) } }
    }
}

fn reset_form(page: &Page<'_>, token: &str, failure: Option<&Failure>) -> Html {
    let fields = html! {
        input type="hidden" name="token" value=(token);
        (page.new_password_field("newPassword", page.say("New password", "Contraseña nueva")))
        button { (page.say("Save password", "Guardar contraseña")) }
    };
    let title = page.say("Choose a new password", "Elige una contraseña nueva");
    page.card(title, failure, page.form("/account/reset", None, fields))
}

impl Page<'_> {
    pub fn resend_form(&self, email: &str) -> Markup {
        self.form("/account/resend", None, html! {
            input type="hidden" name="email" value=(email);
            button.quiet { (self.say("Send a new confirmation link", "Enviar un nuevo enlace de confirmación")) }
        })
    }
}
