//! What the pages for mailed links share. Opening a link does not use it up, since mail scanners
//! open them all; submitting its form does.

use maud::{Markup, html};

use super::layout::{Html, redirect};
use super::page::Page;
use super::widgets::Done;
use crate::http::request::failure::{Answer, Failure};

/// The login page passes a signed-in visitor on to their account, with the same news.
pub fn to_login(outcome: Answer<()>, done: Done, otherwise: impl FnOnce(&Failure) -> Html) -> Html {
    outcome
        .map_or_else(|failure| otherwise(&failure), |()| redirect(&done.shown_at("/account/login")))
}

pub fn email_form(page: &Page<'_>, action: &str, email: &str) -> Markup {
    html! {
        (page.form(action, None, html! {
            (page.username_field(email))
            button { (page.say("Send me a link", "Enviarme un enlace")) }
        }))
        p.links { a href="/account/login" { (page.say("Back to sign in", "Volver a iniciar sesión")) } }
    }
}

pub fn token_field(token: &str) -> Markup {
    html! { input type="hidden" name="token" value=(token); }
}

impl Page<'_> {
    pub fn resend_form(&self, email: &str) -> Markup {
        self.form("/account/resend", None, html! {
            input type="hidden" name="email" value=(email);
            button.quiet { (self.say("Send a new confirmation link", "Enviar un nuevo enlace de confirmación")) }
        })
    }
}
