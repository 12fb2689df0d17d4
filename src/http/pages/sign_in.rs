//! Signing in, registering and signing out.

use maud::html;
use rocket::{Route, get, post, routes};

use super::form::{Form, Typed};
use super::layout::{Html, redirect};
use super::page::Page;
use super::widgets::Done;
use crate::app::{Accepted, LoginProgress, NewAccount, Registration, Tokens};
use crate::domain::{Email, LinkToken, Name, NewEmail, Password, Refusal, SecondFactor, Transport};
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::input::{NewPassword, input};
use crate::http::request::return_to::ReturnTo;

pub fn routes() -> Vec<Route> {
    routes![login_page, login, enter_code, register_page, register, logout_page, logout, denied]
}

input! {
    struct Credentials { email: Email, password: Password }
    struct Code { token: LinkToken, code: SecondFactor }
    struct Register { email: NewEmail, password: NewPassword, name: Option<Name> }
    pub struct Nothing {}
}

/// Also where a proxy sends a browser whose access cookie has expired, to be renewed and sent back.
#[get("/account/login?<return_to>&<done>")]
async fn login_page(page: Page<'_>, return_to: Option<&str>, done: Option<Done>) -> Answer<Html> {
    let return_to = ReturnTo::checked(return_to, &page.settings().server);
    Ok(match (page.jar.anyone().await?, done) {
        (Some(_), Some(done)) => redirect(&done.shown_at("/account")),
        (Some(caller), None) => onward(caller.must_enroll(), &return_to),
        (None, _) => login_form(&page, &Typed { return_to, ..Typed::default() }, done, None),
    })
}

#[post("/account/login", data = "<form>")]
async fn login(page: Page<'_>, form: Form<Credentials>) -> Html {
    let Form { input, mut typed } = form;
    let attempt = async {
        let Credentials { email, password } = input?;
        match page.jar.sign_in().begin_login(&email, password).await? {
            LoginProgress::SignedIn(tokens) => welcome(&page, &tokens, &typed.return_to).await,
            LoginProgress::NeedsCode(ticket) => {
                typed.token = ticket.expose().to_owned();
                Ok(code_form(&page, &typed, None))
            }
        }
    };
    attempt.await.unwrap_or_else(|failure| login_form(&page, &typed, None, Some(&failure)))
}

#[post("/account/login/code", data = "<form>")]
async fn enter_code(page: Page<'_>, form: Form<Code>) -> Html {
    let Form { input, typed } = form;
    let attempt = async {
        let Code { token, code } = input?;
        welcome(&page, &page.jar.sign_in().finish_login(&token, code).await?, &typed.return_to)
            .await
    };
    attempt.await.unwrap_or_else(|failure| {
        if failure.is(Refusal::InvalidLink) {
            login_form(&page, &typed, Some(Done::TimedOut), None)
        } else {
            code_form(&page, &typed, Some(&failure))
        }
    })
}

#[get("/account/register?<return_to>")]
fn register_page(page: Page<'_>, return_to: Option<&str>) -> Answer<Html> {
    if !page.settings().registration.open {
        return Err(Refusal::RegistrationClosed.into());
    }
    let return_to = ReturnTo::checked(return_to, &page.settings().server);
    Ok(register_form(&page, &Typed { return_to, ..Typed::default() }, None))
}

#[post("/account/register", data = "<form>")]
async fn register(page: Page<'_>, form: Form<Register>) -> Html {
    let Form { input, typed } = form;
    let attempt = async {
        let Register { email, password, name } = input?;
        let account = NewAccount { email, password: password.0, name };
        match page.jar.sign_in().register(account, Transport::Cookies).await? {
            Registration::SignedIn(tokens) => welcome(&page, &tokens, &typed.return_to).await,
            Registration::CheckYourMail(marks) => {
                page.jar.keep_marks(Some(&marks));
                Ok(redirect(&Done::Mailed.shown_at(&typed.return_to.carried_by("/account/login"))))
            }
        }
    };
    attempt.await.unwrap_or_else(|failure| register_form(&page, &typed, Some(&failure)))
}

/// What a shop's "sign out" link points at. Following a link must change nothing, so this asks.
#[get("/account/logout?<return_to>")]
fn logout_page(page: Page<'_>, return_to: Option<&str>) -> Html {
    let title = page.say("Sign out", "Cerrar sesión");
    let return_to = ReturnTo::checked(return_to, &page.settings().server);
    let fields = html! {
        p { (page.say("This ends your session on this device.", "Esto cierra tu sesión en este dispositivo.")) }
        button { (title) }
    };
    page.card(title, None, page.form("/account/logout", Some(&return_to), fields))
}

#[post("/account/logout", data = "<form>")]
async fn logout(page: Page<'_>, form: Form<Nothing>) -> Answer<Html> {
    page.jar.log_out().await?;
    Ok(redirect(
        form.typed.return_to.asked().unwrap_or(&Done::SignedOut.shown_at("/account/login")),
    ))
}

/// What a proxy shows in place of a page that the visitor's role may not see.
#[get("/account/denied")]
async fn denied(page: Page<'_>) -> Answer<Html> {
    let must_enroll = page
        .jar
        .caller_without_renewal(Accepted::AccessCookie)
        .await?
        .is_some_and(|caller| caller.must_enroll());
    let refusal = if must_enroll { Refusal::TotpEnrollmentRequired } else { Refusal::Forbidden };
    let links = html! {
        p.links {
            a href="/" { (page.say("Back to the shop", "Volver a la tienda")) }
            a href="/account" { (page.say("Go to your account", "Ir a tu cuenta")) }
        }
    };
    Ok(page.card(
        page.say("You cannot open this page", "No puedes abrir esta página"),
        Some(&refusal.into()),
        links,
    ))
}

async fn welcome(page: &Page<'_>, tokens: &Tokens, return_to: &ReturnTo) -> Answer<Html> {
    page.jar.replace_session(tokens).await?;
    Ok(onward(tokens.must_enroll, return_to))
}

/// Someone who must enrol would only be refused where they were going.
fn onward(must_enroll: bool, return_to: &ReturnTo) -> Html {
    redirect(if must_enroll { "/account" } else { return_to.target() })
}

fn login_form(
    page: &Page<'_>,
    typed: &Typed,
    done: Option<Done>,
    failure: Option<&Failure>,
) -> Html {
    let title = page.say("Sign in", "Iniciar sesión");
    let content = html! {
        (page.notice(done))
        (page.form("/account/login", Some(&typed.return_to), html! {
            (page.username_field(&typed.email))
            (page.password_field("password", page.say("Password", "Contraseña")))
            button { (title) }
        }))
        @if failure.is_some_and(|failure| failure.is(Refusal::EmailNotVerified)) {
            (page.resend_form(&typed.email))
        }
        p.links {
            @if page.settings().mail.is_some() {
                a href="/account/forgot" { (page.say("Forgot your password?", "¿Olvidaste tu contraseña?")) }
            }
            @if page.settings().registration.open {
                a href=(typed.return_to.carried_by("/account/register")) { (page.say("Create an account", "Crear una cuenta")) }
            }
        }
    };
    page.card(title, failure, content)
}

fn code_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let form = |field, button| {
        page.form(
            "/account/login/code",
            Some(&typed.return_to),
            html! {
                input type="hidden" name="token" value=(typed.token);
                (field)
                button { (button) }
            },
        )
    };
    let recovery_field = html! {
        label { (page.say("Recovery code", "Código de recuperación"))
            input type="text" name="code" autocomplete="off" autocapitalize="none" spellcheck="false" required;
        }
    };
    let content = html! {
        (form(page.code_field(page.say("Code from your authenticator app", "Código de tu aplicación de autenticación")), page.say("Continue", "Continuar")))
        details {
            summary { (page.say("Lost your phone?", "¿Perdiste tu teléfono?")) }
            (form(recovery_field, page.say("Use recovery code", "Usar código de recuperación")))
        }
        @if page.settings().mail.is_some() && page.jar.sign_in().may_be_a_strangers_code(&typed.token.clone().into()) {
            p.links { a href="/account/forgot" { (page.say("I never set up an authenticator app", "Nunca configuré una aplicación de autenticación")) } }
        }
    };
    page.card(page.say("Two-step verification", "Verificación en dos pasos"), failure, content)
}

fn register_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let content = html! {
        (page.form("/account/register", Some(&typed.return_to), html! {
            label { (page.say("Name (optional)", "Nombre (opcional)")) input type="text" name="name" value=(typed.name) autocomplete="name"; }
            (page.username_field(&typed.email))
            (page.new_password_field("password", page.say("Password", "Contraseña")))
            button { (page.say("Create account", "Crear cuenta")) }
        }))
        p.links {
            a href=(typed.return_to.carried_by("/account/login")) { (page.say("I already have an account", "Ya tengo una cuenta")) }
            @if page.settings().mail.is_some() && failure.is_some_and(|it| it.is(Refusal::EmailTaken)) {
                a href="/account/forgot" { (page.say("It is my email, but I do not know the password", "Es mi correo, pero no sé la contraseña")) }
            }
        }
    };
    page.card(page.say("Create an account", "Crear una cuenta"), failure, content)
}
