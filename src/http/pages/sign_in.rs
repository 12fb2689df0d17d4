//! Signing in, with the password and then the code.

use maud::html;
use rocket::{Route, get, post, routes};

use super::form::{Form, Typed};
use super::news::Done;
use super::page::Page;
use super::widgets::alert_saying;
use crate::app::{LoginProgress, Tokens};
use crate::domain::{Email, LinkToken, Password, Problem, Refusal, SecondFactor, TotpCode};
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::html::Html;
use crate::http::request::input::input;

pub fn routes() -> Vec<Route> {
    routes![login_page, login, enter_code]
}

input! {
    struct Credentials { email: Email, password: Password }
    struct Code { token: LinkToken, code: SecondFactor }
}

/// Also where a proxy sends a browser whose access cookie has expired, to be renewed and sent back.
#[get("/account/login")]
async fn login_page(page: Page<'_>) -> Answer<Html> {
    let Some(caller) = page.jar.anyone().await? else {
        return Ok(login_form(&page, &page.prefilled(), None));
    };
    // Whoever waited here for a mail has used it since, in another tab.
    Ok(
        match page
            .news
            .filter(|done| done.holds_for(caller.user()) && !matches!(done, Done::Mailed))
        {
            Some(done) => page.to_account(done),
            None => page.onward(caller.must_enroll(), None),
        },
    )
}

#[post("/account/login", data = "<form>")]
async fn login(form: Form<'_, Credentials>) -> Html {
    let Form { page, input, typed } = form;
    let attempt = async {
        let Credentials { email, password } = input?;
        enter(&page, &email, password).await
    };
    attempt.await.unwrap_or_else(|failure| login_form(&page, &typed, Some(&failure)))
}

#[post("/account/login/code", data = "<form>")]
async fn enter_code(form: Form<'_, Code>) -> Html {
    let Form { mut page, input, typed } = form;
    let by_recovery = matches!(&input, Ok(Code { code: SecondFactor::Recovery(code), .. }) if code.expose().contains(char::is_alphabetic));
    let attempt = async {
        let Code { token, code } = input?;
        // A few digits are a slip, and must not count as a guess at a recovery code.
        if let (SecondFactor::Recovery(digits), false) = (&code, by_recovery) {
            TotpCode::parse(digits.expose()).map_err(|flaw| Problem::new("code", flaw))?;
        }
        welcome(&page, &page.sign_in().finish_login(&token, code).await?).await
    };
    match attempt.await {
        Err(failure) if failure.is(Refusal::InvalidLink) => {
            page.news = Some(Done::TimedOut);
            login_form(&page, &page.prefilled(), None)
        }
        outcome => outcome
            .unwrap_or_else(|failure| code_form(&page, &typed.token, Some(&failure), by_recovery)),
    }
}

/// Signs in, or asks for the code. Any page that is given a password can end with this.
pub async fn enter(page: &Page<'_>, email: &Email, password: Password) -> Answer<Html> {
    match page.sign_in().begin_login(email, password).await? {
        LoginProgress::SignedIn(tokens) => welcome(page, &tokens).await,
        LoginProgress::NeedsCode(ticket) => Ok(code_form(page, ticket.expose(), None, false)),
    }
}

pub async fn welcome(page: &Page<'_>, tokens: &Tokens) -> Answer<Html> {
    page.jar.replace_session(tokens).await?;
    Ok(page.onward(tokens.must_enroll, page.news))
}

fn login_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let label = page.say("Sign in", "Iniciar sesión");
    // Then the mail is the next step, and the form is for afterwards.
    let awaits_mail = matches!(page.news, Some(Done::Mailed));
    let title = if awaits_mail { page.say("Check your mail", "Revisa tu correo") } else { label };
    let content = html! {
        @if awaits_mail { p.hint { (page.say("If you open it on another device, you can then sign in here.", "Si lo abres en otro dispositivo, después puedes iniciar sesión aquí.")) } }
        (page.form("/account/login", html! {
            (page.username_field(&typed.email))
            (page.password_field("password", page.say("Password", "Contraseña")))
            button.quiet[awaits_mail] { (label) }
        }))
        @if failure.is_some_and(|failure| failure.is(Refusal::EmailNotVerified)) {
            (page.resend_form(&typed.email))
        }
        p.links {
            @if page.settings().mail.is_some() {
                (page.detour("/account/forgot", page.say("Forgot your password?", "¿Olvidaste tu contraseña?")))
            }
            @if page.settings().registration.open {
                (page.detour("/account/register", page.say("Create an account", "Crear una cuenta")))
            }
        }
    };
    page.card(title, failure, content)
}

fn code_form(page: &Page<'_>, ticket: &str, failure: Option<&Failure>, by_recovery: bool) -> Html {
    let form = |field, button| {
        page.form(
            "/account/login/code",
            html! {
                input type="hidden" name="token" value=(ticket);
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
    let is_barred = failure.is_some_and(Failure::is_throttled);
    let content = html! {
        @if by_recovery && failure.is_some_and(|it| it.is(Refusal::InvalidTotp)) {
            (alert_saying(page.say(
                "That recovery code is wrong or was already used. Check it, or try another.",
                "Ese código de recuperación es incorrecto o ya se usó. Revísalo o prueba con otro.",
            )))
        } @else {
            (page.alert(failure))
        }
        @if is_barred { p { (page.say("Meanwhile, a right recovery code still works.", "Mientras tanto, puedes usar un código de recuperación.")) } }
        (form(page.code_field(page.say("Code from your authenticator app", "Código de tu app de autenticación")), page.say("Continue", "Continuar")))
        details open[by_recovery || is_barred] {
            summary { (page.say("Lost your phone?", "¿Perdiste tu celular?")) }
            (form(recovery_field, page.say("Use recovery code", "Usar código de recuperación")))
            p.hint { (page.say("If you have no codes either, contact the shop.", "Si tampoco tienes los códigos, contáctanos.")) }
        }
        @if page.settings().mail.is_some() && page.sign_in().may_be_a_strangers_code(&ticket.to_owned().into()) {
            p.links { a href=(page.link("/account/forgot")) { (page.say("I never set up an authenticator app", "Nunca configuré una app de autenticación")) } }
        }
    };
    page.card_explaining(
        page.say("Two-step verification", "Verificación en dos pasos"),
        failure,
        content,
    )
}
