//! Enrolling an authenticator in the browser.

use maud::{PreEscaped, html};
use rocket::{Route, post, routes};

use super::account::Confirm;
use super::account_view::{AccountView, Panel};
use super::form::Form;
use super::layout::{Html, redirect};
use super::page::{Page, Visitor};
use super::widgets::Done;
use crate::app::{Renewal, TotpSetup};
use crate::domain::{RecoveryCode, TotpCode};
use crate::http::request::failure::{Answer, Failure};
use crate::http::request::input::input;
use crate::qr;

pub fn routes() -> Vec<Route> {
    routes![set_up, verify, replace_codes, disable]
}

input! {
    struct VerifyTotp { code: TotpCode }
}

#[post("/account/totp/setup", data = "<form>")]
async fn set_up(page: Page<'_>, visitor: Visitor<'_>, form: Form<Confirm>) -> Answer<Html> {
    let attempt = async {
        scan_page(
            &page,
            &page.jar.keep(visitor.0.begin_totp_setup(form.input?.into()).await?),
            None,
        )
    };
    AccountView::new(&page, &visitor).unless_done(attempt.await, Panel::TotpSetup)
}

#[post("/account/totp/verify", data = "<form>")]
async fn verify(page: Page<'_>, visitor: Visitor<'_>, form: Form<VerifyTotp>) -> Answer<Html> {
    let attempt =
        async { Ok(visitor.0.finish_totp_setup(form.input?.code, Renewal::IfInCookies).await?) };
    match attempt.await {
        Ok(codes) => Ok(codes_page(&page, &page.jar.keep(codes))),
        Err(failure) => scan_page(&page, &visitor.0.unfinished_totp_setup()?, Some(&failure)),
    }
}

#[post("/account/totp/codes", data = "<form>")]
async fn replace_codes(page: Page<'_>, visitor: Visitor<'_>, form: Form<Confirm>) -> Answer<Html> {
    let attempt = async {
        Ok(codes_page(
            &page,
            &page.jar.keep(visitor.0.replace_recovery_codes(form.input?.into()).await?),
        ))
    };
    AccountView::new(&page, &visitor).unless_done(attempt.await, Panel::RecoveryCodes)
}

#[post("/account/totp/disable", data = "<form>")]
async fn disable(page: Page<'_>, visitor: Visitor<'_>, form: Form<Confirm>) -> Answer<Html> {
    let attempt = async {
        page.jar.keep(visitor.0.disable_totp(form.input?.into()).await?);
        Ok(redirect(&Done::TotpOff.shown_at("/account")))
    };
    AccountView::new(&page, &visitor).unless_done(attempt.await, Panel::TotpOff)
}

fn scan_page(page: &Page<'_>, setup: &TotpSetup, failure: Option<&Failure>) -> Answer<Html> {
    let content = html! {
        p { (page.say("Scan this with Google Authenticator, Authy or a similar app.", "Escanea esto con Google Authenticator, Authy o una aplicación parecida.")) }
        // The image is only numbers that the QR crate wrote.
        div.qr role="img" aria-label=(page.say("QR code", "Código QR")) { (PreEscaped(qr::svg(&setup.otpauth_uri)?)) }
        p.hint {
            (page.say("On this phone, ", "En este teléfono, "))
            a href=(*setup.otpauth_uri) { (page.say("open the app", "abre la aplicación")) }
            (page.say(" or type this key into it:", " o escribe en ella esta clave:"))
        }
        p { code.secret { (setup.secret.expose()) } }
        (page.form("/account/totp/verify", None, html! {
            (page.code_field(page.say("The six digits that the app shows", "Los seis dígitos que muestra la aplicación")))
            button { (page.say("Turn on", "Activar")) }
        }))
        p.links { a href="/account" { (page.say("Cancel", "Cancelar")) } }
    };
    Ok(page.card(
        page.say("Set up your authenticator", "Configura tu aplicación"),
        failure,
        content,
    ))
}

fn codes_page(page: &Page<'_>, codes: &[RecoveryCode]) -> Html {
    let content = html! {
        p { (page.say(
            "If you lose your phone, each of these signs you in once. Keep them somewhere safe: they are not shown again.",
            "Si pierdes tu teléfono, cada uno te deja entrar una vez. Guárdalos en un lugar seguro: no se mostrarán de nuevo.",
        )) }
        ul.codes { @for code in codes { li { code { (code.expose()) } } } }
        a.button href="/account" { (page.say("I have saved them", "Ya los guardé")) }
    };
    page.card(page.say("Your recovery codes", "Tus códigos de recuperación"), None, content)
}
