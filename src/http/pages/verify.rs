//! Confirming an email, or a change of email.

use maud::{Markup, html};
use rocket::{Route, get, post, routes};

use super::form::Form;
use super::layout::Html;
use super::links::{email_form, to_login, token_field};
use super::page::Page;
use super::widgets::Done;
use crate::app::{Asking, Caller, Inbox};
use crate::domain::{Problem, Refusal, phrase};
use crate::http::api::mail::{AskForMail, VerifyEmail};
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::return_to::ReturnTo;

pub fn routes() -> Vec<Route> {
    routes![verify_page, verify, resend]
}

#[get("/account/verify?<token>")]
async fn verify_page(page: Page<'_>, inbox: Inbox<'_>, token: Option<&str>) -> Answer<Html> {
    let Some(token) = token else { return Ok(ask_again(&page, "", None)) };
    Ok(confirm_page(&page, &inbox, token, page.jar.anyone().await?.as_ref(), None))
}

#[post("/account/verify", data = "<form>")]
async fn verify(page: Page<'_>, inbox: Inbox<'_>, form: Form<VerifyEmail>) -> Answer<Html> {
    let caller = page.jar.anyone().await?;
    let attempt = async {
        let VerifyEmail { token, password } = form.input?;
        // The API takes a token alone, as it always has. This page does not.
        if password.is_none()
            && matches!(inbox.asking(&token, caller.as_ref())?, Asking::Password { .. })
        {
            return Err(Problem::new("password", phrase!("is required", "no puede faltar")).into());
        }
        page.jar.keep(inbox.verify_email(&token, caller.as_ref(), password).await?);
        Ok(())
    };
    Ok(to_login(attempt.await, Done::Verified, |failure| {
        confirm_page(&page, &inbox, &form.typed.token, caller.as_ref(), Some(failure))
    }))
}

#[post("/account/resend", data = "<form>")]
async fn resend(page: Page<'_>, inbox: Inbox<'_>, form: Form<AskForMail>) -> Html {
    let attempt = async { Ok(inbox.resend_verification(form.input?.email).await?) };
    to_login(attempt.await, Done::Mailed, |failure| {
        ask_again(&page, &form.typed.email, Some(failure))
    })
}

fn confirm_page(
    page: &Page<'_>,
    inbox: &Inbox<'_>,
    token: &str,
    caller: Option<&Caller>,
    failure: Option<&Failure>,
) -> Html {
    let form = |fields| {
        page.form(
            "/account/verify",
            None,
            html! { (token_field(token)) (fields) button { (page.say("Confirm", "Confirmar")) } },
        )
    };
    let content = match inbox.asking(&token.to_owned().into(), caller) {
        Err(error) => return ask_again(page, "", Some(failure.unwrap_or(&error.into()))),
        Ok(Asking::Nothing) => form(html! {
            p { (page.say("One click, and this email belongs to your account.", "Un clic y este correo queda asociado a tu cuenta.")) }
        }),
        Ok(Asking::Password { can_reset }) => html! {
            (form(html! {
                p { (page.say("Enter the account's password, so that we know that it is yours.", "Ingresa la contraseña de la cuenta, para saber que es tuya.")) }
                (page.password_field("password", page.say("Password", "Contraseña")))
            }))
            @if let Some(email) = can_reset {
                p.hint { (page.say("Did you forget it, or not create this account?", "¿La olvidaste, o no creaste esta cuenta?")) }
                (page.form("/account/forgot", None, html! {
                    input type="hidden" name="email" value=(email);
                    button.quiet { (page.say("Mail me a link to choose a password", "Enviarme un enlace para elegir una contraseña")) }
                }))
            }
        },
        Ok(Asking::SignIn) => sign_in_first(page, token, caller.is_some()),
    };
    match failure.filter(|it| it.is(Refusal::SignInRequired)) {
        Some(failure) => page.card_explaining(title(page), failure, content),
        None => page.card(title(page), failure, content),
    }
}

/// Never names the account: the reader may be a stranger whose email was typed by mistake.
fn sign_in_first(page: &Page<'_>, token: &str, is_someone_else: bool) -> Markup {
    let back =
        ReturnTo::checked(Some(&format!("/account/verify?token={token}")), &page.settings().server);
    html! {
        p { (page.say(
            "To move an account to this email, sign in to it first, with the email that it has now. If you did not ask for this, close this page.",
            "Para pasar una cuenta a este correo, primero inicia sesión en ella con el correo que tiene ahora. Si no lo pediste, cierra esta página.",
        )) }
        @if is_someone_else {
            (page.form("/account/logout", Some(&back), html! { button { (page.say("Sign out of this other account", "Cerrar la sesión de esta otra cuenta")) } }))
        } @else {
            a.button href=(back.carried_by("/account/login")) { (page.say("Sign in", "Iniciar sesión")) }
        }
    }
}

fn ask_again(page: &Page<'_>, email: &str, failure: Option<&Failure>) -> Html {
    page.card(title(page), failure, email_form(page, "/account/resend", email))
}

fn title(page: &Page<'_>) -> &'static str {
    page.say("Confirm your email", "Confirma tu correo")
}
