//! What the account page looks like.

use maud::{Markup, html};

use super::confirm::confirm_link;
use crate::app::Account;
use crate::domain::{Address, Refusal, Role, Session, User, WaysIn, phrase};
use crate::http::pages::kit::{
    Page, Typed, alert, any_code_field, device_line, name_field, new_password_field, notice,
    password_field, signals, whole_page, whose_password,
};
use crate::http::pages::mailed::shared::resend_form;
use crate::http::request::{Answer, Failure, Html, redirect};

pub struct AccountView<'a> {
    pub(super) page: &'a Page<'a>,
    pub(super) account: &'a Account<'a>,
    pub(super) user: &'a User,
    pub(super) ways: WaysIn,
    pub(super) typed: Option<&'a Typed>,
    /// A form stays folded in its panel until it is wanted, or has failed.
    pub(super) open: &'a str,
    pub(super) failure: Option<Failure>,
}

impl<'a> AccountView<'a> {
    pub fn new(page: &'a Page<'a>, account: &'a Account<'a>) -> Answer<Self> {
        let (user, ways) = (account.caller().user(), account.ways_in()?);
        Ok(Self { page, account, user, ways, typed: None, open: "", failure: None })
    }

    pub fn with_typed(self, typed: &'a Typed) -> Self {
        Self { typed: Some(typed), ..self }
    }

    /// What a form's handler answered, or else this page with the failure in the form's panel.
    pub fn unless_done(self, outcome: Answer<Html>, panel: &'a str) -> Answer<Html> {
        match outcome {
            Err(failure)
                if failure.is(Refusal::ConfirmationRequired)
                    || failure.is(Refusal::PasskeyRequired) =>
            {
                Ok(redirect(confirm_link(self.page, panel)))
            }
            Err(failure) if !failure.is_signed_out() => {
                Self { failure: Some(failure), ..self }.with_panel(panel)
            }
            answered => answered,
        }
    }

    pub fn with_panel(self, open: &'a str) -> Answer<Html> {
        Self { open, ..self }.draw()
    }

    fn draw(&self) -> Answer<Html> {
        let (page, must_enroll) = (self.page, self.account.caller().must_enroll());
        let title = page.say("account-title");
        let sign_out = html! { button.quiet { (page.say("button-sign-out")) } };
        let main = html! {
            main {
                div.heading { h1 { (title) } (page.form(Address::Logout, sign_out)) }
                (notice(page, page.flash.filter(|done| done.holds_for(self.user))))
                @if must_enroll && self.ways.needs_passkey {
                    (alert(page, Some(&Refusal::PasskeyRequired.into())))
                    a.button href=(confirm_link(page, "")) { (page.say("account-use-passkey")) }
                }
                @else if must_enroll { (alert(page, Some(&Refusal::TotpEnrollmentRequired.into()))) }
                @else if !self.account.missing_fields()?.is_empty() {
                    a.button href=(page.journey.destination.carried_by(Address::MissingFields)) { (page.say("account-fields-missing")) }
                }
                @else if let Some(target) = page.journey.destination.asked() {
                    a.button href=(target) { (page.say("account-continue")) }
                }
                @if self.user.role == Role::Admin && !must_enroll {
                    a.button.quiet href=(Address::Console) { (page.say("account-console")) }
                }
                @if !must_enroll { (shop_links(page)) }
                (self.identity()?)
                (self.details())
                (self.consents()?)
                (self.passkeys())
                // The answer to a form is kept, and may be shown again after a passkey was added.
                @if !page.is_submission { (signals::all_accepted(page, self.user.id, &self.account.credential_ids()?)) }
                (self.providers())
                (self.two_step()?)
                (self.devices()?)
                (self.deletion())
            }
        };
        Ok(whole_page(page, title, self.failure.as_ref(), main))
    }

    fn identity(&self) -> Answer<Markup> {
        let (page, user) = (self.page, self.user);
        let typed = self.typed("name").map(|typed| typed.name.as_str());
        let name = typed.or(user.name.as_ref().map(|name| name.as_str())).unwrap_or_default();
        let has_mail = page.settings().mail.is_some();
        let untitled = if self.ways.password {
            page.say("account-email-and-password")
        } else {
            page.say("account-details")
        };
        Ok(html! {
            section.card {
                h2 { (user.name.as_ref().map_or(untitled, |name| name.as_str())) }
                p.fact {
                    span { (user.email) }
                    @if user.email_verified { span.badge.on { (page.say("account-email-confirmed")) } }
                    @else if has_mail { span.badge { (page.say("account-email-unconfirmed")) } }
                }
                (self.email_change()?)
                @if has_mail && !user.email_verified { (resend_form(page, user.email.as_str())) }
                (self.panel(Address::Name, page.say("account-change-name"), html! {
                    (name_field(page.say("field-name"), name))
                    button { (page.say("account-save-name")) }
                }))
                @if page.settings().sign_in.password { (self.password()) }
                @if has_mail { (self.email_panel()) }
            }
        })
    }

    fn password(&self) -> Markup {
        let (page, user) = (self.page, self.user);
        let new = new_password_field(page, "newPassword", page.say("field-new-password"));
        let save = html! { p.hint { (page.say("account-signs-out-others")) } button { (page.say("button-save-password")) } };
        if !user.has_password {
            let summary = page.say("account-add-password");
            return self.confirmed_panel(
                Address::Password,
                summary,
                html! { (whose_password(user)) (new) },
                save,
            );
        }
        let summary = page.say("account-change-password");
        let fields = html! {
            (whose_password(user))
            (password_field(page, "currentPassword", page.say("field-current-password")))
            (new)
            (any_code_field(page, user))
        };
        if self.ways.needs_passkey {
            return self.confirmed_panel(Address::Password, summary, fields, save);
        }
        self.panel(Address::Password, summary, html! { (fields) (save) })
    }

    fn two_step(&self) -> Answer<Markup> {
        let page = self.page;
        let has_begun = self.account.has_begun_totp_setup();
        let confirmed = |action, summary, warning: &str, button: &str| {
            let warnings = html! {
                p { (warning) }
                @if has_begun && action == Address::SetUpTotp { p { (page.say("totp-restart-warning")) } }
            };
            self.confirmed_panel(action, summary, warnings, html! { button { (button) } })
        };
        Ok(html! {
            section.card {
                h2 { (page.say("totp-title")) }
                @if self.user.totp_enabled {
                    p.fact {
                        span { (page.tell(&phrase!("totp-codes-left", count = self.account.recovery_codes_left()?))) }
                        span.badge.on { (page.say("totp-on")) }
                    }
                    (confirmed(Address::SetUpTotp, page.say("totp-move"), page.say("totp-move-warning"), page.say("totp-show-qr")))
                    (confirmed(Address::RecoveryCodes, page.say("totp-new-codes"), page.say("totp-new-codes-warning"), page.say("totp-new-codes-button")))
                    (confirmed(Address::DisableTotp, page.say("totp-turn-off"), page.say("totp-off-warning"), page.say("totp-off-button")))
                } @else {
                    p.fact {
                        @if self.ways.needs_passkey {
                            span { (page.say("totp-by-passkey")) }
                            span.badge.on { (page.say("totp-on")) }
                        } @else {
                            span { (page.say("totp-why")) }
                            span.badge { (page.say("totp-off")) }
                        }
                    }
                    (confirmed(Address::SetUpTotp, page.say("totp-set-up"), page.say("totp-on-warning"), page.say("totp-show-qr")))
                }
            }
        })
    }

    fn devices(&self) -> Answer<Markup> {
        let page = self.page;
        Ok(html! {
            section.card {
                h2 { (page.say("account-devices")) }
                ul.devices { @for session in self.account.sessions()? { (self.device(&session)) } }
                (page.form(Address::LogoutAll, html! {
                    button.quiet { (page.say("account-sign-out-everywhere")) }
                }))
            }
        })
    }

    fn device(&self, session: &Session) -> Markup {
        let page = self.page;
        html! {
            li {
                (device_line(page, session))
                @if session.current {
                    span.badge.on { (page.say("account-this-device")) }
                } @else {
                    (page.form(Address::EndSession, html! {
                        input type="hidden" name="id" value=(session.id);
                        button.quiet { (page.say("button-sign-out")) }
                    }))
                }
            }
        }
    }

    fn deletion(&self) -> Markup {
        let page = self.page;
        let days = page.settings().audit.retention.as_secs().div_ceil(24 * 3600);
        html! {
            section.card {
                h2 { (page.say("account-data")) }
                p { a href=(Address::Data) { (page.say("account-download")) } }
                (self.confirmed_panel(Address::Delete, page.say("account-delete"), html! {
                    p { (page.say("account-delete-final")) }
                    p.hint { (page.tell(&phrase!("account-delete-keeps", span = phrase!("format-days", count = days)))) }
                }, html! {
                    button.danger { (page.say("account-delete-button")) }
                }))
            }
        }
    }
}

fn shop_links(page: &Page<'_>) -> Markup {
    let shop = &page.settings().shop;
    html! {
        @if !shop.links.is_empty() {
            nav.card.shop-links {
                ul.rows { @for link in &shop.links { li { a href=(link.url) { (link.label.for_reader(page.language, shop)) } } } }
            }
        }
    }
}
