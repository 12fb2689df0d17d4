//! The parts that pages are made of.

use maud::{Markup, html};

use super::form::{CSRF_FIELD, RETURN_FIELD};
use super::page::Page;
use crate::domain::{Problem, User};
use crate::error::Error;
use crate::http::request::failure::Failure;
use crate::http::request::return_to::ReturnTo;

/// What has just happened, as a redirect tells the next page in `?done=`.
#[derive(Debug, Clone, Copy, rocket::FromFormField)]
pub enum Done {
    Password,
    Reset,
    NewAccount,
    Undone,
    Mailed,
    Verified,
    TotpOff,
    DeviceOut,
    SignedOut,
    Deleted,
    TimedOut,
}

impl Page<'_> {
    pub fn form(&self, action: &str, return_to: Option<&ReturnTo>, fields: Markup) -> Markup {
        html! {
            form method="post" action=(action) {
                input type="hidden" name=(CSRF_FIELD) value=(self.csrf_token.expose());
                @if let Some(target) = return_to.and_then(ReturnTo::asked) {
                    input type="hidden" name=(RETURN_FIELD) value=(target);
                }
                (fields)
            }
        }
    }

    /// Not `type="email"`: browsers refuse accented letters in those, and we do not.
    pub fn email_field(&self, name: &str, label: &str, autocomplete: &str, value: &str) -> Markup {
        html! {
            label { (label)
                input type="text" inputmode="email" name=(name) value=(value) autocomplete=(autocomplete)
                    autocapitalize="none" spellcheck="false" required;
            }
        }
    }

    pub fn username_field(&self, value: &str) -> Markup {
        self.email_field("email", self.say("Email", "Correo"), "username", value)
    }

    pub fn password_field(&self, name: &str, label: &str) -> Markup {
        html! { label { (label) input type="password" name=(name) autocomplete="current-password" required; } }
    }

    pub fn new_password_field(&self, name: &str, label: &str) -> Markup {
        let rule = self.settings().passwords.policy.summary();
        html! {
            label { (label) input type="password" name=(name) autocomplete="new-password" aria-describedby="password-rule" required; }
            p.hint #password-rule { (rule.in_language(self.language)) }
        }
    }

    pub fn code_field(&self, label: &str) -> Markup {
        html! { label { (label) input.code type="text" name="code" inputmode="numeric" autocomplete="one-time-code" required; } }
    }

    /// The password, and a code if the user has a second factor.
    pub fn confirmation_fields(&self, user: &User) -> Markup {
        html! {
            (self.whose_password(user))
            (self.password_field("password", self.say("Your password", "Tu contraseña")))
            (self.any_code_field(user))
        }
    }

    /// Nothing, unless the user has a second factor.
    pub fn any_code_field(&self, user: &User) -> Markup {
        html! {
            @if user.totp_enabled {
                label { (self.say("Code from your app, or a recovery code", "Código de tu aplicación, o uno de recuperación"))
                    input type="text" name="code" autocomplete="one-time-code" autocapitalize="none" spellcheck="false" required;
                }
            }
        }
    }

    /// Tells a password manager which account a form is about. Without a name, it is not sent.
    pub fn whose_password(&self, user: &User) -> Markup {
        html! { input type="text" autocomplete="username" value=(user.email) hidden; }
    }

    pub fn alert(&self, failure: Option<&Failure>) -> Markup {
        let messages = match failure {
            Some(Failure::App(Error::Invalid(problems))) => {
                let sentence = |it: &Problem| {
                    format!("{} {}.", self.subject(&it.subject), it.flaw.in_language(self.language))
                };
                problems.iter().map(sentence).collect()
            }
            other => other.map(|failure| failure.explain(self.language)).unwrap_or_default(),
        };
        html! { @if !messages.is_empty() { div.alert role="alert" { @for message in messages { p { (message) } } } } }
    }

    fn subject<'a>(&self, field: &'a str) -> &'a str {
        match field {
            "email" | "newEmail" => self.say("The email", "El correo"),
            "password" | "currentPassword" => self.say("The password", "La contraseña"),
            "newPassword" => self.say("The new password", "La contraseña nueva"),
            "name" => self.say("The name", "El nombre"),
            "code" => self.say("The code", "El código"),
            "token" => self.say("The link's token", "El token del enlace"),
            other => other,
        }
    }

    pub fn notice(&self, done: Option<Done>) -> Markup {
        let text = done.map(|done| match done {
            Done::Password => self.say(
                "Your password has changed, and your other devices are signed out.",
                "Tu contraseña cambió y se cerró la sesión en tus otros dispositivos.",
            ),
            Done::Reset => self.say(
                "Your password has changed. Sign in with it.",
                "Tu contraseña cambió. Inicia sesión con ella.",
            ),
            Done::NewAccount => self.say(
                "Your new account is ready. Sign in to it.",
                "Tu cuenta nueva está lista. Inicia sesión.",
            ),
            Done::Undone => self.say(
                "Your account has its email back, and every device is signed out.",
                "Tu cuenta recuperó su correo y se cerró la sesión en todos los dispositivos.",
            ),
            Done::Mailed => self.say(
                "Check your mail. If we can use that address, a link is on its way.",
                "Revisa tu correo. Si podemos usar esa dirección, va un enlace en camino.",
            ),
            Done::Verified => self.say("Your email is confirmed.", "Tu correo está confirmado."),
            Done::TotpOff => self.say(
                "Two-step verification is off.",
                "La verificación en dos pasos está desactivada.",
            ),
            Done::DeviceOut => {
                self.say("That device is signed out.", "Se cerró la sesión en ese dispositivo.")
            }
            Done::SignedOut => self.say("You are signed out.", "Cerraste la sesión."),
            Done::TimedOut => self.say(
                "That took too long. Sign in again.",
                "Pasó demasiado tiempo. Inicia sesión de nuevo.",
            ),
            Done::Deleted => self.say("Your account is deleted.", "Tu cuenta fue eliminada."),
        });
        html! { @if let Some(text) = text { p.notice role="status" { (text) } } }
    }
}

impl Done {
    /// `address` with this added to its query.
    pub fn shown_at(self, address: &str) -> String {
        format!("{address}{}done={self:?}", if address.contains('?') { '&' } else { '?' })
    }
}
