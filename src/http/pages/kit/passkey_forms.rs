//! The forms whose script asks the browser for a passkey, or makes one.

use super::page::Page;
use super::signals;
use super::widgets::hidden;
use crate::domain::{Address, phrase};
use maud::{Markup, html};

/// Asks for one of the visitor's passkeys. Where it is not optional, a browser that cannot is told so.
pub fn passkey_form(page: &Page<'_>, action: Address, is_optional: bool, fields: Markup) -> Markup {
    let button = html! { button.quiet[is_optional] { (page.say("passkey-use")) } };
    passkey_ceremony(
        page,
        action,
        None,
        is_optional,
        html! { (fields) (hidden("ticket", "")) (button) },
    )
}

/// Hidden until the script finds that the browser has passkeys. With `options`, it makes a new one.
pub fn passkey_ceremony(
    page: &Page<'_>,
    action: Address,
    options: Option<&str>,
    is_optional: bool,
    fields: Markup,
) -> Markup {
    let origin = &page.settings().server.public_url;
    let failure = html! {
        div.alert role="alert" hidden {
            p data-known=(page.say("passkey-known")) {
                @if options.is_some() { (page.say("passkey-not-made")) }
                @else { (page.say("passkey-not-found")) }
            }
        }
    };
    html! {
        @if page.settings().sign_in.passkey_site.is_some() {
            div.passkey hidden data-origin=(origin) data-options=[options] {
                (page.form(action, html! { (failure) (hidden("credential", "")) (fields) }))
            }
            @if let Some(credential) = &page.unknown_passkey { (signals::unknown(page, credential)) }
            @if !is_optional {
                p.hint.no-passkeys {
                    (page.tell(&phrase!("passkey-unsupported", origin)))
                }
            }
        }
    }
}
