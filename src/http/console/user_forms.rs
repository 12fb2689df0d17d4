//! The forms of a user's page. None shows or takes a password.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::actions::name_as_drawn;
use super::desk::{Desk, address_of};
use super::flash::Did;
use crate::domain::{Address, Email, User, UserId, WaysIn};
use crate::http::pages::kit::marked::marked;
use crate::http::pages::kit::{SEEN_FIELD, Typed, alert, email_field, hidden};
use crate::http::request::Failure;

pub struct UserForms<'a> {
    pub desk: &'a Desk<'a>,
    pub id: UserId,
    /// Unless the account is gone.
    pub email: Option<&'a Email>,
    pub open: &'a str,
    /// These two are of the open panel.
    pub typed: Option<&'a Typed>,
    pub failure: Option<&'a Failure>,
}

/// The user's page, with one panel open and in view.
pub fn panel_address(user: UserId, panel: &str) -> String {
    if panel.is_empty() {
        address_of(user)
    } else {
        format!("{}?open={panel}#panel", address_of(user))
    }
}

pub fn provider_panel(name: &str) -> String {
    format!("provider-{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
}

impl UserForms<'_> {
    pub fn address(&self, panel: &str) -> String {
        panel_address(self.id, panel)
    }

    pub fn form(&self, action: &str, fields: Markup) -> Markup {
        self.desk.form_on(
            &self.desk.journey,
            format!("{}/{action}#panel", Address::UserAction),
            html! {
                (hidden("id", &self.id.to_string()))
                @if let Some(email) = self.email { (hidden(SEEN_FIELD, email.as_str())) }
                (fields)
            },
        )
    }

    /// Of a form that is in no panel.
    pub fn loose_failure(&self) -> Markup {
        self.alert("")
    }

    pub fn unlock(&self, user: &User) -> Markup {
        let form = self.form("unlock", html! { button { (self.desk.say("console-user-unlock")) } });
        if user.role.is_staff() { self.desk.once_confirmed(self.address(""), form) } else { form }
    }

    pub fn ways_in(&self, user: &User, ways: &WaysIn) -> Markup {
        let (desk, settings) = (self.desk, self.desk.settings());
        let is_own = user.id == desk.caller.user().id;
        let removal = |panel: &str, summary: Markup, field: Markup| {
            if is_own {
                return html! { p { (summary) } };
            }
            self.confirmed_panel(
                panel,
                summary,
                "remove",
                html! {
                    (field)
                    p { (desk.say("console-user-remove-warning")) }
                    button.danger { (desk.say("console-user-remove")) }
                },
            )
        };
        // One button removes all that are at one provider.
        let providers: BTreeMap<_, _> =
            ways.identities.iter().map(|it| (&it.provider, it)).collect();
        html! {
            @if settings.sign_in.password {
                p { (if ways.password { desk.say("console-user-has-password") } else { desk.say("console-user-has-no-password") }) }
                @if settings.mail.is_some() && !user.disabled {
                    (self.form("reset", html! { button.quiet { (desk.say("console-user-send-reset")) } }))
                } @else if settings.mail.is_none() {
                    p.hint {
                        (marked!(desk, "console-password-by-command", command = html! { code { "jocoso user reset" } }))
                    }
                }
            }
            @if settings.sign_in.mailed_code { p { (desk.say("console-user-has-mailed-code")) } }
            @if user.totp_enabled { (removal("totp", html! { (desk.say("console-user-totp")) }, html! {})) }
            @for passkey in &ways.passkeys {
                @let id = passkey.id.to_string();
                (removal(&id, html! { span { (marked!(desk, "passkey-named", name = html! { bdi { (passkey.name.as_str()) } })) } }, hidden("passkey", &id)))
            }
            @for identity in providers.values() {
                (removal(&provider_panel(&identity.provider), html! { (identity.label) }, hidden("provider", &identity.provider)))
            }
        }
    }

    pub fn changes(&self, user: &User) -> Markup {
        let (desk, is_ticked) =
            (self.desk, |panel| self.typed(panel).is_some_and(|it| it.is_ticked));
        let name = self
            .typed("name")
            .map(|it| it.name.as_str())
            .or(user.name.as_ref().map(|it| it.as_str()));
        let save = html! { button { (desk.say("console-user-save")) } };
        let (switch, state) = match user.disabled {
            true => ("enable", desk.say("console-user-enable")),
            false => ("disable", desk.say("console-user-disable")),
        };
        html! {
            @if user.id == desk.caller.user().id {
                p.hint { (desk.say("console-user-own-account")) }
            }
            (self.panel("name", html! { (desk.say("console-user-rename")) }, self.form("name", html! {
                label { (desk.say("field-name")) input type="text" name="name" value=[name] autocomplete="off"; }
                (hidden("was", &name_as_drawn(user)))
                (save)
            })))
            (self.fields(user))
            (self.confirmed_panel("email", html! { (desk.say("console-user-email")) }, "email", html! {
                (email_field("email", desk.say("field-email"), "off", self.typed("email").map_or(user.email.as_str(), |it| &it.email)))
                (checkbox("vouch", desk.say("console-user-vouch"), is_ticked("email")))
                p.hint { (desk.say("console-user-email-warning")) }
                (save)
            }))
            (self.confirmed_panel("role", html! { (desk.say("console-user-role")) }, "role", html! {
                (desk.role_field(self.typed("role").and_then(|it| it.role.parse().ok()).unwrap_or(user.role)))
                (hidden("was", user.role.as_str()))
                @if !user.ownership.is_settled() {
                    p.alert { (desk.say("console-user-unconfirmed-warning")) }
                }
                (save)
            }))
            (self.confirmed_panel(switch, html! { (state) }, switch, html! {
                @if !user.disabled { p { (desk.say("console-user-disable-warning")) } }
                button.danger[!user.disabled] { (state) }
            }))
            (self.confirmed_panel("delete", html! { (desk.say("console-user-delete")) }, "delete", html! {
                p { (desk.say("account-delete-final")) }
                (checkbox("erase", self.erasure_words(), is_ticked("delete")))
                button.danger { (desk.say("console-user-delete-button")) }
            }))
        }
    }

    /// For an account that is gone.
    pub fn erasure(&self) -> Markup {
        let label = self.desk.say("console-user-erase");
        self.confirmed_panel(
            "delete",
            html! { (label) },
            "delete",
            html! {
                (hidden("erase", "on")) p { (self.erasure_words()) "." } button.danger { (label) }
            },
        )
    }

    fn erasure_words(&self) -> &str {
        self.desk.say("console-user-erase-explained")
    }

    /// What was typed into this panel, if it has just been refused or interrupted.
    pub fn typed(&self, panel: &str) -> Option<&Typed> {
        self.typed.filter(|_| self.open == panel)
    }

    pub fn confirmed_panel(
        &self,
        panel: &str,
        summary: Markup,
        action: &str,
        fields: Markup,
    ) -> Markup {
        self.panel(
            panel,
            summary,
            self.desk.once_confirmed(self.address(panel), self.form(action, fields)),
        )
    }

    pub fn panel(&self, name: &str, summary: Markup, content: Markup) -> Markup {
        let is_open = name == self.open;
        let was_interrupted = self.typed(name).is_some() && self.failure.is_none();
        html! {
            details id=[is_open.then_some("panel")] open[is_open] {
                summary { (summary) }
                @if was_interrupted { (self.desk.outcome(Did::Interrupted)) }
                (self.alert(name))
                (content)
            }
        }
    }

    fn alert(&self, panel: &str) -> Markup {
        alert(self.desk, self.failure.filter(|_| self.open == panel))
    }
}

fn checkbox(name: &str, label: &str, is_ticked: bool) -> Markup {
    html! { label.choice { input type="checkbox" name=(name) checked[is_ticked]; (label) } }
}
