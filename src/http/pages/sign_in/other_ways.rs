//! The buttons for the ways in that need no password. What is not on is not drawn.

use maud::{Markup, PreEscaped, html};

use crate::config::{Provider, ProviderKind};
use crate::domain::{Address, is_inside_an_app, phrase};
use crate::http::pages::kit::{Page, passkey_form};

/// Under a form for the email. `with_passkey` is false where the visitor has no account yet.
pub fn other_ways(page: &Page<'_>, with_passkey: bool) -> Markup {
    let sign_in = &page.settings().sign_in;
    let has_form = sign_in.password || sign_in.mailed_code;
    html! {
        div.ways.after-form[has_form] data-or=(page.say("page-or")) {
            @if with_passkey {
                (passkey_form(page, Address::LoginPasskey, has_form, html! {}))
            }
            @if sign_in.mailed_code && sign_in.password {
                a.button.quiet href=(page.link(Address::Code)) data-takes-email { (page.say("code-offer")) }
            }
            (provider_buttons(page, &Vec::from_iter(&sign_in.providers)))
        }
    }
}

pub fn provider_buttons(page: &Page<'_>, providers: &[&Provider]) -> Markup {
    let usable = providers.iter().filter(|it| !refuses_this_browser(page, it));
    html! { @for provider in usable { (provider_button(page, provider, &provider_link(page, provider))) } }
}

/// For the top of a page that leaves their buttons out.
pub fn refusing_providers(page: &Page<'_>) -> Markup {
    html! { @for provider in &page.settings().sign_in.providers { (unless_refused(page, provider, html! {})) } }
}

/// A link, since `form-action` would stop a form's redirect to the provider. Their rules for it
/// ask for the logo and a whole phrase.
pub fn provider_button(page: &Page<'_>, provider: &Provider, address: &str) -> Markup {
    let (label, is_apple) = (&provider.label, matches!(provider.kind, ProviderKind::Apple(_)));
    let button = html! {
        a.button.quiet.provider.apple[is_apple] href=(address) {
            (PreEscaped(logo(&provider.kind).trim_end())) (page.tell(&phrase!("provider-continue", provider = label)))
        }
    };
    unless_refused(page, provider, button)
}

pub fn unless_refused(page: &Page<'_>, provider: &Provider, way_there: Markup) -> Markup {
    html! {
        @if refuses_this_browser(page, provider) {
            p.notice.plain { (page.tell(&phrase!("provider-not-in-app", provider = &provider.label))) }
        } @else { (way_there) }
    }
}

/// Google answers `disallowed_useragent`, on a page with no way back.
pub fn refuses_this_browser(page: &Page<'_>, provider: &Provider) -> bool {
    matches!(provider.kind, ProviderKind::Google)
        && page.jar.client.user_agent.as_deref().is_some_and(is_inside_an_app)
}

fn logo(kind: &ProviderKind) -> &'static str {
    match kind {
        ProviderKind::Google => include_str!("../../../../data/pages/logos/google.svg"),
        ProviderKind::Apple(_) => include_str!("../../../../data/pages/logos/apple.svg"),
        ProviderKind::Microsoft => include_str!("../../../../data/pages/logos/microsoft.svg"),
        ProviderKind::Facebook => include_str!("../../../../data/pages/logos/facebook.svg"),
        ProviderKind::MercadoLibre { .. } | ProviderKind::OpenId { .. } => "",
    }
}

pub fn provider_link(page: &Page<'_>, provider: &Provider) -> String {
    page.journey.destination.carried_by(format!("{}/{}", Address::Provider, provider.name))
}
