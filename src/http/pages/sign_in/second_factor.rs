//! Asking for the second factor, after any way in.

use maud::{Markup, html};

use crate::domain::{Address, Problem, Refusal, SecondFactor, TotpCode};
use crate::http::pages::kit::marked::{marked, strong};
use crate::http::pages::kit::{Page, alert, card, card_explaining, code_field, passkey_form};
use crate::http::request::{Answer, Failure, Html};

pub struct Step<'a> {
    pub action: Address,
    /// Hidden fields that stand for the first step.
    pub carried: Markup,
    pub failure: Option<&'a Failure>,
    pub by_recovery: bool,
    /// For the inbox's owner, if the factor may be a stranger's.
    pub way_out: Markup,
}

/// A few digits, or six with a letter O among them, are a slip, and must not count as a guess at a recovery code.
pub fn without_slip(shown: SecondFactor) -> Answer<SecondFactor> {
    if let SecondFactor::Recovery(digits) = &shown
        && (!shown.is_recovery() || digits.expose().replace(' ', "").len() == 6)
    {
        TotpCode::parse(digits.expose()).map_err(|flaw| Problem::new("code", flaw))?;
    }
    Ok(shown)
}

pub fn totp_step(page: &Page<'_>, step: Step) -> Html {
    let Step { action, carried, failure, by_recovery, way_out } = step;
    // To be asked is no failure.
    let failure = failure.filter(|it| !it.is(Refusal::TotpRequired));
    let form = |field, button| page.form(action, html! { (carried) (field) button { (button) } });
    let recovery_field = html! {
        label { (page.say("second-step-recovery-field"))
            input type="text" name="code" autocomplete="off" autocapitalize="none" spellcheck="false" required;
        }
    };
    let is_barred = failure.is_some_and(Failure::is_throttled);
    let content = html! {
        (alert(page, failure))
        (whose_step(page))
        @if is_barred { p { (page.say("second-step-recovery-still-works")) } }
        (form(code_field(page.say("second-step-field")), page.say("button-continue")))
        details open[by_recovery || is_barred] {
            summary { (page.say("second-step-lost-phone")) }
            (form(recovery_field, page.say("second-step-use-recovery")))
            p.hint { (page.say("second-step-no-codes")) }
        }
        (way_out)
        (way_back(page))
    };
    card_explaining(page, page.say("totp-title"), failure, content)
}

pub fn passkey_step(page: &Page<'_>, way_out: Markup) -> Html {
    let content = html! {
        (whose_step(page))
        p { (page.tell(&Refusal::PasskeyRequired.words())) }
        (passkey_form(page, Address::LoginPasskey, false, html! {}))
        p.hint { (page.say("second-step-lost-passkey")) }
        (way_out)
        (way_back(page))
    };
    card(page, page.say("totp-title"), None, content)
}

fn whose_step(page: &Page<'_>) -> Markup {
    html! { @if let Some(email) = &page.journey.email { p { (marked!(page, "account-named", email = strong(email))) } } }
}

fn way_back(page: &Page<'_>) -> Markup {
    let login = page.journey.destination.carried_by(Address::Login);
    html! { p.links { a href=(login) { (page.say("logout-switch-account")) } } }
}
