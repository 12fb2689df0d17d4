//! The account page's passkeys and providers.

use maud::{Markup, html};

use super::overview::AccountView;
use crate::domain::{Address, Identity, Passkey, Timestamp, phrase};
use crate::http::pages::kit::hidden;
use crate::http::pages::sign_in::other_ways::unless_refused;

impl AccountView<'_> {
    pub(super) fn passkeys(&self) -> Markup {
        let (page, passkeys) = (self.page, &self.ways.passkeys);
        let is_offered = page.settings().sign_in.passkey_site.is_some();
        let becomes_second_factor = self.account.caller().must_enroll() && !self.ways.needs_passkey;
        let button = html! {
            @if becomes_second_factor { p.hint { (page.say("account-signs-out-others")) } }
            button { (page.say("passkey-begin")) }
        };
        html! {
            @if is_offered || !passkeys.is_empty() {
                section.card {
                    div.fact {
                        h2 { (page.say("passkey-title")) }
                        @if passkeys.is_empty() { span.badge.on { (page.say("passkey-suggested")) } }
                    }
                    @if passkeys.is_empty() {
                        p {
                            (page.say("passkey-why"))
                            @if self.account.caller().must_enroll() { " " (page.say("passkey-counts-as-second-step")) }
                        }
                    }
                    @for passkey in passkeys { (self.passkey(passkey)) }
                    @if is_offered {
                        (self.confirmed_panel(Address::PasskeyOptions, page.say("passkey-add"), html! {}, button))
                    }
                }
            }
        }
    }

    fn passkey(&self, passkey: &Passkey) -> Markup {
        let (page, id) = (self.page, passkey.id.to_string());
        let content = html! {
            (self.form(&id, Address::RenamePasskey, html! {
                (hidden("id", &id))
                label { (page.say("field-name")) input type="text" name="name" value=(passkey.name.as_str()) autocomplete="off" required; }
                button.quiet { (page.say("account-save-name")) }
            }))
            p.hint { (page.say("passkey-remove-warning")) }
            (self.confirmed_form(&id, Address::RemovePasskey, hidden("id", &id), html! {
                button.danger { (page.say("passkey-remove")) }
            }))
        };
        self.folded(
            &id,
            self.summary(passkey.name.as_str(), passkey.is_usable, passkey.last_used_at),
            content,
        )
    }

    pub(super) fn providers(&self) -> Markup {
        let (page, linked) = (self.page, &self.ways.identities);
        let offered = &page.settings().sign_in.providers;
        html! {
            @if !(offered.is_empty() && linked.is_empty()) {
                section.card {
                    h2 { (page.say("provider-title")) }
                    @for identity in linked { (self.identity_panel(identity)) }
                    @for provider in offered.iter().filter(|it| linked.iter().all(|identity| identity.provider != it.name)) {
                        @let panel = format!("connect-{}", provider.name);
                        (self.folded(
                            &panel,
                            html! { (page.tell(&phrase!("provider-connect", provider = &provider.label))) },
                            unless_refused(page, provider, self.confirmed_form(&panel, Address::AddIdentity, hidden("id", &provider.name), html! {
                                button { (page.tell(&phrase!("provider-go", provider = &provider.label))) }
                            })),
                        ))
                    }
                }
            }
        }
    }

    fn identity_panel(&self, identity: &Identity) -> Markup {
        let (page, id) = (self.page, identity.id.to_string());
        let name = identity.email.as_ref().map_or_else(
            || identity.label.clone(),
            |email| format!("{} · {email}", identity.label),
        );
        let form = self.confirmed_form(
            &id,
            Address::RemoveIdentity,
            hidden("id", &id),
            html! {
                p.hint { (page.say("account-signs-out-others")) }
                button.danger { (page.tell(&phrase!("provider-disconnect", provider = &identity.label))) }
            },
        );
        self.folded(&id, self.summary(&name, identity.is_usable, identity.last_used_at), form)
    }

    fn summary(&self, name: &str, is_usable: bool, last_used_at: Option<Timestamp>) -> Markup {
        let page = self.page;
        html! {
            span {
                (name)
                span.hint {
                    @match (is_usable, last_used_at) {
                        (false, _) => (page.say("account-way-unusable")),
                        (true, None) => (page.say("account-way-unused")),
                        (true, Some(at)) => (page.tell(&phrase!("account-last-used", time = page.settings().shop.local_time(at)))),
                    }
                }
            }
        }
    }
}
