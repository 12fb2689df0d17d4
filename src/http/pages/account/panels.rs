//! The folded forms of the account page, and how each asks for a confirmation.

use maud::{Markup, html};

use super::confirm::confirm_link;
use super::overview::AccountView;
use crate::domain::Address;
use crate::http::pages::kit::{Typed, panel_of, password_alert, password_and_code};

impl AccountView<'_> {
    /// What was typed into this panel, if it has just been refused.
    pub(super) fn typed(&self, panel: &str) -> Option<&Typed> {
        self.typed.filter(|_| self.open == panel)
    }

    pub(super) fn panel(&self, action: Address, summary: &str, fields: Markup) -> Markup {
        let name = panel_of(action);
        self.folded(&name, html! { (summary) }, self.form(&name, action, fields))
    }

    pub(super) fn confirmed_panel(
        &self,
        action: Address,
        summary: &str,
        fields: Markup,
        button: Markup,
    ) -> Markup {
        let name = panel_of(action);
        self.folded(&name, html! { (summary) }, self.confirmed_form(&name, action, fields, button))
    }

    /// A form that needs a confirmation, which takes the password where that will do.
    pub(super) fn confirmed_form(
        &self,
        panel: &str,
        action: Address,
        fields: Markup,
        button: Markup,
    ) -> Markup {
        let (page, link) = (self.page, confirm_link(self.page, panel));
        if self.account.caller().is_confirmed() {
            return self.form(panel, action, html! { (fields) (button) });
        }
        if !self.ways.password || self.ways.needs_passkey {
            return html! { a.button.quiet href=(link) { (page.say("confirm-first")) } };
        }
        let (label, has_another_way) = (
            page.say("confirm-without-password"),
            self.ways.has_usable_passkey() || self.ways.mailed_code,
        );
        self.form(panel, action, html! {
            (fields) (password_and_code(page, self.user)) (button)
            @if has_another_way {
                p.links {
                    // A link would lose the email that is typed.
                    @if action == Address::Email { button.link name="then" value=(panel) formnovalidate { (label) } }
                    @else { a href=(link) { (label) } }
                }
            }
        })
    }

    pub(super) fn form(&self, panel: &str, action: Address, fields: Markup) -> Markup {
        self.page.form_on(&self.page.journey, format!("{action}#account-{panel}"), fields)
    }

    pub(super) fn folded(&self, panel: &str, summary: Markup, content: Markup) -> Markup {
        let is_open = panel == self.open;
        let failure = self.failure.as_ref().filter(|_| is_open);
        // The form's fragment outlives a redirect. It scrolls to a failure, and must not scroll
        // away from a notice.
        let is_target = is_open && self.page.flash.is_none();
        html! {
            details id=[is_target.then(|| format!("account-{panel}"))] open[is_open] {
                summary { (summary) }
                (password_alert(self.page, failure))
                (content)
            }
        }
    }
}
