//! The login page, and the end of every sign-in.

use maud::{Markup, html};
use rocket::{Route, get, routes};

use super::code::send_code_form;
use super::email_first::email_first_form;
use super::last_way::LastWay;
use super::missing_fields;
use super::other_ways::{other_ways, refusing_providers};
use super::register::welcome_to_newcomers;
use crate::app::Tokens;
use crate::domain::{Address, Refusal};
use crate::http::pages::kit::{Done, Page, Typed, card, detour, email_field, password_field};
use crate::http::pages::mailed::shared::resend_form;
use crate::http::request::{Answer, Failure, Html};

pub fn routes() -> Vec<Route> {
    routes![login_page]
}

/// Also where a proxy sends a browser whose access cookie has expired, to be renewed and sent back.
#[get("/account/login?<with>")]
async fn login_page(page: Page<'_>, with: Option<&str>) -> Answer<Html> {
    let Some(caller) = page.signed_in().await? else {
        let draw = if with.is_some() { full_login_form } else { login_form };
        return Ok(draw(&page, &page.prefilled(), None));
    };
    // Whoever waited here for a mail has used it since, in another tab.
    Ok(
        match page
            .flash
            .filter(|done| done.holds_for(caller.user()) && !matches!(done, Done::Mailed))
        {
            Some(done) => page.to_account(done),
            None => page.onward(caller.must_enroll(), None),
        },
    )
}

pub async fn welcome(page: &Page<'_>, tokens: &Tokens, way: LastWay<'_>) -> Answer<Html> {
    page.jar.replace_session(tokens).await?;
    way.remember(page);
    missing_fields::after_sign_in(page, tokens)
}

/// For a sign-in through a provider: the login page, which has the other ways in.
pub async fn provider_failed(page: &Page<'_>, failure: Failure) -> Answer<Html> {
    let Some(caller) = page.signed_in().await? else {
        return Ok(login_form(page, &page.prefilled(), Some(&failure)));
    };
    // Back leads here after signing in, and so does a form that has lost its cookie.
    if failure.is(Refusal::InvalidTicket) || failure.is(Refusal::AnotherBrowser) {
        return Ok(page.flash.map_or_else(
            || page.onward(caller.must_enroll(), None),
            |done| page.to_account(done),
        ));
    }
    let way_on = html! { a.button href=(page.account_link()) { (page.say("button-to-account")) } };
    Ok(card(page, page.say("error-title"), Some(&failure), way_on))
}

pub fn login_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    // These follow a password that was just chosen, or is about to be.
    let is_about_password = matches!(page.flash, Some(Done::Mailed | Done::Reset))
        || failure.is_some_and(|it| it.is(Refusal::EmailNotVerified));
    let lead = LastWay::of(page);
    let leads_with_password = is_about_password || matches!(lead, LastWay::Password);
    if leads_with_password || !page.settings().sign_in.is_code_first {
        return full_login_form(page, typed, failure);
    }
    email_first_form(page, lead, typed, failure)
}

pub fn login_field(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Markup {
    // The second word lets the browser offer passkeys in this field, but not one that has just failed.
    let has_just_failed = failure.is_some() && typed.email.is_empty();
    let offers_passkeys = page.settings().sign_in.passkey_site.is_some() && !has_just_failed;
    let autocomplete = if offers_passkeys { "username webauthn" } else { "username" };
    email_field("email", page.say("field-email"), autocomplete, &typed.email)
}

pub fn full_login_form(page: &Page<'_>, typed: &Typed, failure: Option<&Failure>) -> Html {
    let (settings, label) = (page.settings(), page.say("button-sign-in"));
    // Then the mail is the next step, and the form is for afterwards.
    let awaits_mail = matches!(page.flash, Some(Done::Mailed));
    let title = if awaits_mail { page.say("page-check-mail") } else { label };
    let email = login_field(page, typed, failure);
    let content = html! {
        @if awaits_mail { p.hint { (page.say("login-other-device")) } } @else { (refusing_providers(page)) }
        @if settings.sign_in.password {
            (page.form(Address::Login, html! {
                (email)
                (password_field(page, "password", page.say("field-password")))
                button.quiet[awaits_mail] { (label) }
            }))
        } @else if settings.sign_in.mailed_code {
            (send_code_form(page, email))
        }
        @if failure.is_some_and(|failure| failure.is(Refusal::EmailNotVerified)) {
            @if typed.email.is_empty() {
                p.links { (detour(page, Address::Verify, page.say("verify-resend"))) }
            } @else {
                (resend_form(page, &typed.email))
            }
        }
        @if settings.sign_in.password {
            p.links {
                @if settings.mail.is_some() {
                    (detour(page, Address::Forgot, page.say("login-forgot")))
                }
                @if settings.registration.open {
                    (detour(page, Address::Register, page.say("login-register")))
                }
            }
        }
        (other_ways(page, true))
        @if !settings.sign_in.password && settings.sign_in.takes_newcomers() { (welcome_to_newcomers(page)) }
    };
    card(page, title, failure, content)
}
