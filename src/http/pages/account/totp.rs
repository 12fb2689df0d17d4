//! Enrolling an authenticator in the browser.

use maud::{PreEscaped, html};
use rocket::{Route, post, routes};

use super::forms::Confirm;
use super::overview::AccountView;
use crate::app::{Renewal, TotpSetup};
use crate::domain::{Address, RecoveryCode, Refusal, TotpCode};
use crate::http::pages::kit::{Done, Form, Page, card, code_field, hidden};
use crate::http::request::input::input;
use crate::http::request::{Answer, Failure, Html};
use crate::qr;

pub fn routes() -> Vec<Route> {
    routes![set_up, verify, replace_codes, disable]
}

input! {
    struct VerifyTotp { code: TotpCode, id: Option<String> }
}

#[post("/account/totp/setup", data = "<form>")]
async fn set_up(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let setup = page.jar.keep(account.begin_totp_setup(input?.checked(&account)?).await?);
        scan_page(&page, &setup, None)
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "totp-setup")
}

#[post("/account/totp/verify", data = "<form>")]
async fn verify(form: Form<'_, VerifyTotp>) -> Answer<Html> {
    let Form { page, input, typed } = form;
    let account = page.visitor().await?;
    if let Ok(VerifyTotp { id: Some(drawn), .. }) = &input
        && matches!(account.totp_setup_again(drawn), Ok(None))
    {
        return Ok(page.to_account(Done::TotpReplaced));
    }
    let attempt =
        async { Answer::Ok(account.finish_totp_setup(input?.code, Renewal::IfInCookies).await?) };
    match attempt.await {
        Ok(codes) => Ok(codes_page(&page, &page.jar.keep(codes))),
        Err(failure)
            if failure.is(Refusal::TotpSetupMissing) && account.caller().user().totp_enabled =>
        {
            Ok(page.to_account(Done::TotpAsBefore))
        }
        Err(failure) => match account.totp_setup_again(&typed.id) {
            Ok(Some(setup)) => scan_page(&page, &setup, Some(&failure)),
            unseen => {
                let failure = unseen.err().map_or(failure, Failure::from);
                AccountView::new(&page, &account)?.unless_done(Err(failure), "totp-setup")
            }
        },
    }
}

#[post("/account/totp/codes", data = "<form>")]
async fn replace_codes(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        let codes = page.jar.keep(account.replace_recovery_codes(input?.checked(&account)?).await?);
        Ok(codes_page(&page, &codes))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "totp-codes")
}

#[post("/account/totp/disable", data = "<form>")]
async fn disable(form: Form<'_, Confirm>) -> Answer<Html> {
    let Form { page, input, .. } = form;
    let account = page.visitor().await?;
    let attempt = async {
        page.jar.keep(account.disable_totp(input?.checked(&account)?).await?);
        Ok(page.to_account(Done::TotpOff))
    };
    AccountView::new(&page, &account)?.unless_done(attempt.await, "totp-disable")
}

fn scan_page(page: &Page<'_>, setup: &TotpSetup, failure: Option<&Failure>) -> Answer<Html> {
    let content = html! {
        p { (page.say("totp-scan-intro")) }
        // A phone cannot scan its own screen.
        a.button.on-phone href=(*setup.otpauth_uri) { (page.say("totp-scan-open-app")) }
        p.hint.on-phone { (page.say("totp-scan-elsewhere")) }
        // The image is only numbers that the QR crate wrote.
        div.qr role="img" aria-label=(page.say("totp-scan-image")) { (PreEscaped(qr::svg(&setup.otpauth_uri)?)) }
        p.hint { (page.say("totp-scan-key")) }
        p { code.secret { (setup.secret.expose()) } }
        (page.form(Address::VerifyTotp, html! {
            (hidden("id", &setup.receipt()))
            (code_field(page.say("totp-scan-field")))
            p.hint { (page.say("totp-scan-warning")) }
            button { (page.say("totp-turn-on")) }
        }))
        p.links { a href=(page.account_link()) { (page.say("button-cancel")) } }
    };
    Ok(card(page, page.say("totp-scan-title"), failure, content))
}

fn codes_page(page: &Page<'_>, codes: &[RecoveryCode]) -> Html {
    let content = html! {
        p { (page.say("totp-codes-intro")) }
        ul.codes { @for code in codes { li { code { (code.expose()) } } } }
        div.keep hidden {
            button.quiet type="button" data-copied=(page.say("totp-codes-copied")) { (page.say("totp-codes-copy")) }
            button.quiet type="button" data-file=(page.say("totp-codes-file")) { (page.say("totp-codes-download")) }
        }
        a.button href=(page.journey.destination.target()) { (page.say("totp-codes-saved")) }
    };
    card(page, page.say("totp-codes-title"), None, content)
}
