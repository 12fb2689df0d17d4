//! What the pages for mailed links share. Opening a link does not use it up, since mail scanners
//! open them all; submitting its form does.

use maud::{Markup, html};
use rocket::http::Status;

use super::page::Page;
use crate::app::Background;
use crate::domain::Refusal;
use crate::http::request::failure::Answer;
use crate::http::request::html::Html;
use crate::http::request::return_to::ReturnTo;

pub fn token_field(token: &str) -> Markup {
    html! { input type="hidden" name="token" value=(token); }
}

impl Page<'_> {
    /// Takes up the journey on which a link was asked for, perhaps on another device.
    pub fn follow(&mut self, token: &str) -> Answer<Option<Background>> {
        let background = self.inbox()?.background(&token.to_owned().into())?;
        if let Some(Background { email, destination, .. }) = &background {
            self.journey.email = Some(email.clone());
            if self.journey.destination.asked().is_none() {
                self.journey.destination =
                    ReturnTo::checked(destination.as_deref(), &self.settings().server);
            }
        }
        Ok(background)
    }

    /// Says why a link does nothing. To open one is no fault, so only its form is refused.
    pub fn dead_link(&self, words: &str, next_step: Markup) -> Html {
        let title = self.say("This link no longer works", "Este enlace ya no sirve");
        let content = html! { div.alert role="alert" { p { (words) } } (next_step) };
        let page = self.card_explaining(title, &Refusal::InvalidLink.into(), content);
        if self.is_submission { page } else { Html { status: Status::Ok, ..page } }
    }

    pub fn email_form(&self, action: &str, email: &str) -> Markup {
        html! {
            (self.form(action, html! {
                (self.username_field(email))
                button { (self.say("Send me a link", "Enviarme un enlace")) }
            }))
            p.links { (self.detour("/account/login", self.say("Back to sign in", "Volver a iniciar sesión"))) }
        }
    }

    pub fn resend_form(&self, email: &str) -> Markup {
        self.form("/account/resend", html! {
            input type="hidden" name="email" value=(email);
            button.quiet { (self.say("Send a new confirmation link", "Reenviar el enlace de confirmación")) }
        })
    }
}
