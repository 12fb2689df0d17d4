//! The login page of a shop that starts from the email: one field, and one button.

use maud::html;

use super::code::send_code_form;
use super::last_way::LastWay;
use super::login::login_field;
use super::other_ways::{provider_button, provider_buttons, provider_link, refusing_providers};
use super::register::small_print;
use crate::domain::Address;
use crate::http::pages::kit::{
    Page, Typed, card, detour, full_login_link, hidden, passkey_ceremony,
};
use crate::http::request::{Failure, Html};

pub fn email_first_form(
    page: &Page<'_>,
    lead: LastWay,
    typed: &Typed,
    failure: Option<&Failure>,
) -> Html {
    let settings = page.settings();
    let last_used = html! { p.hint.last-used { (page.say("login-last-used")) } };
    // With no button, a passkey is offered only in the field's autofill.
    let passkey = |button| {
        passkey_ceremony(
            page,
            Address::LoginPasskey,
            None,
            true,
            html! { (hidden("ticket", "")) (button) },
        )
    };
    let leading = if let LastWay::Provider(it) = lead { Some(&it.name) } else { None };
    let others: Vec<_> =
        settings.sign_in.providers.iter().filter(|it| Some(&it.name) != leading).collect();
    let content = html! {
        (refusing_providers(page))
        @match lead {
            LastWay::Passkey => div.ways.before-form data-or=(page.say("page-or")) {
                (passkey(html! { div.ways { button.quiet { (page.say("passkey-use")) } (last_used) } }))
            },
            LastWay::Provider(provider) => div.ways.before-form data-or=(page.say("page-or")) {
                (provider_button(page, provider, &provider_link(page, provider)))
                (last_used)
            },
            LastWay::Code | LastWay::Password => {}
        }
        (send_code_form(page, login_field(page, typed, None)))
        @if !matches!(lead, LastWay::Passkey) { (passkey(html! {})) }
        // The next page offers the password, and this visitor may not get there.
        @if failure.is_some() {
            p.links { (detour(page, full_login_link(), page.say("login-another-way"))) }
        }
        div.ways.after-form data-or=(page.say("page-or")) { (provider_buttons(page, &others)) }
        @if settings.registration.open { (small_print(page)) }
    };
    let title = if settings.registration.open {
        page.say("login-or-register")
    } else {
        page.say("button-sign-in")
    };
    card(page, title, failure, content)
}
