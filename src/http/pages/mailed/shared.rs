//! What the pages for mailed links share. Opening a link does not use it up, since mail scanners
//! open them all; submitting its form does.

use maud::{Markup, html};
use rocket::http::Status;

use crate::app::Background;
use crate::domain::{Address, Refusal};
use crate::http::pages::kit::{Page, alert_saying, card_explaining, detour, username_field};
use crate::http::request::{Answer, Html, Note, ReturnTo};

/// Takes up the journey on which a link was asked for, perhaps on another device.
pub fn follow_link(page: &mut Page<'_>, token: &str) -> Answer<Option<Background>> {
    let background = page.link_holder().background(&token.to_owned().into())?;
    if let Some(Background { email, destination, is_past, .. }) = &background {
        let is_typist = page.jar.note(Note::Email).is_some_and(|typed| typed == email.as_str());
        page.journey.email = (!is_past || is_typist).then(|| email.clone());
        if page.journey.destination.asked().is_none() {
            page.journey.destination =
                ReturnTo::checked(destination.as_deref(), &page.settings().server);
        }
    }
    Ok(background)
}

/// Says why a link does nothing. To open one is no fault, so only its form is refused.
pub fn dead_link_page(page: &Page<'_>, words: &str, next_step: Markup) -> Html {
    let title = page.say("link-dead-title");
    let content = html! { (alert_saying(words)) (next_step) };
    let card = card_explaining(page, title, Some(&Refusal::InvalidLink.into()), content);
    if page.is_submission { card } else { Html { status: Status::Ok, ..card } }
}

/// For a dead link that its reader can ask for again. Doing so would kill one that is on its way.
pub fn ask_for_another(page: &Page<'_>, background: Option<&Background>, action: Address) -> Html {
    let words = if background.is_some_and(|link| link.has_live_one) {
        page.say("link-newer")
    } else {
        page.say("link-dead")
    };
    dead_link_page(page, words, email_form(page, action, &page.prefilled().email))
}

pub fn email_form(page: &Page<'_>, action: Address, email: &str) -> Markup {
    html! {
        (page.form(action, html! {
            (username_field(page, email))
            button { (page.say("button-send-link")) }
        }))
        p.links { (detour(page, Address::Login, page.say("link-back-to-sign-in"))) }
    }
}

pub fn resend_form(page: &Page<'_>, email: &str) -> Markup {
    page.form(
        Address::Resend,
        html! {
            input type="hidden" name="email" value=(email);
            button.quiet { (page.say("verify-resend")) }
        },
    )
}
