//! The parts that pages are made of.

use maud::{Markup, html};

use super::flash::Done;
use super::page::Page;
use crate::config::ShopField;
use crate::domain::{Address, Problem, Refusal, Session, Timestamp, User, device_name, phrase};
use crate::error::Error;
use crate::http::request::Failure;

pub fn alert_saying(words: &str) -> Markup {
    html! { div.alert role="alert" { p { (words) } } }
}

pub fn hidden(name: &str, value: &str) -> Markup {
    html! { input type="hidden" name=(name) value=(value); }
}

pub fn token_field(token: &str) -> Markup {
    hidden("token", token)
}

/// Not `type="email"`: browsers refuse accented letters in those, and we do not.
pub fn email_field(name: &str, label: &str, autocomplete: &str, value: &str) -> Markup {
    html! {
        label { (label)
            input type="text" inputmode="email" name=(name) value=(value) autocomplete=(autocomplete)
                autocapitalize="none" spellcheck="false" required;
        }
    }
}

pub fn name_field(label: &str, value: &str) -> Markup {
    html! { label { (label) input type="text" name="name" value=(value) autocomplete="name"; } }
}

pub fn username_field(page: &Page<'_>, value: &str) -> Markup {
    email_field("email", page.say("field-email"), "username", value)
}

pub fn password_field(page: &Page<'_>, name: &str, label: &str) -> Markup {
    html! {
        div.password {
            label { (label) input type="password" name=(name) autocomplete="current-password" required; }
            (reveal_box(page))
        }
    }
}

pub fn code_field(label: &str) -> Markup {
    html! { label { (label) input.code type="text" name="code" inputmode="numeric" autocomplete="one-time-code" required; } }
}

/// The password, and a code if the user has a second factor.
pub fn password_and_code(page: &Page<'_>, user: &User) -> Markup {
    html! {
        (whose_password(user))
        (password_field(page, "password", page.say("field-your-password")))
        (any_code_field(page, user))
    }
}

/// Nothing, unless the user has a second factor.
pub fn any_code_field(page: &Page<'_>, user: &User) -> Markup {
    html! {
        @if user.totp_enabled {
            label { (page.say("field-any-code"))
                input type="text" name="code" autocomplete="one-time-code" autocapitalize="none" spellcheck="false" required;
            }
        }
    }
}

/// Tells a password manager which account a form is about. Without a name, it is not sent.
pub fn whose_password(user: &User) -> Markup {
    html! { input type="text" autocomplete="username" value=(user.email) hidden; }
}

pub fn alert(page: &Page<'_>, failure: Option<&Failure>) -> Markup {
    let messages = match failure {
        Some(Failure::App(Error::Invalid(problems))) => {
            let sentence = |it: &Problem| {
                page.tell(&phrase!(
                    "format-problem",
                    subject = subject(page, &it.subject),
                    rule = it.flaw.clone()
                ))
            };
            // The others stand beside their fields.
            problems
                .iter()
                .filter(|it| ShopField::name_in(&it.subject).is_none())
                .map(sentence)
                .collect()
        }
        other => other.map(|failure| failure.explain(page.voice())).unwrap_or_default(),
    };
    let with_script = failure.filter(|it| it.is_challenged()).map(|_| page.say("error-send-again"));
    html! { @if !messages.is_empty() { div.alert role="alert" data-challenged=[with_script] { @for message in messages { p { (message) } } } } }
}

/// For a form that does not ask for the email, which the usual words also blame.
pub fn password_alert(page: &Page<'_>, failure: Option<&Failure>) -> Markup {
    if failure.is_some_and(|failure| failure.is(Refusal::InvalidCredentials)) {
        return alert_saying(page.say("error-wrong-password"));
    }
    alert(page, failure)
}

fn subject<'a>(page: &Page<'a>, field: &'a str) -> &'a str {
    match field {
        "email" | "newEmail" => page.say("subject-email"),
        "password" | "currentPassword" => page.say("subject-password"),
        "newPassword" => page.say("subject-new-password"),
        "name" => page.say("subject-name"),
        "code" | "mailedCode" => page.say("subject-code"),
        "credential" => page.say("subject-passkey"),
        "account" => page.say("account-title"),
        "role" => page.say("subject-role"),
        "token" => page.say("subject-link"),
        other => other,
    }
}

pub fn notice(page: &Page<'_>, done: Option<Done>) -> Markup {
    html! { @if let Some(done) = done { p.notice.plain[!done.is_success()] role="status" { (page.tell(&done.words())) } } }
}

pub fn local_time(page: &Page<'_>, time: Timestamp) -> Markup {
    html! { time datetime=(time) { (page.tell(&page.settings().shop.local_time(time))) } }
}

pub fn device_line(page: &Page<'_>, session: &Session) -> Markup {
    let agent = session.user_agent.as_deref().filter(|agent| !agent.is_empty());
    let name =
        agent.map(|agent| device_name(agent).unwrap_or_else(|| agent.chars().take(40).collect()));
    let name = name.as_deref().unwrap_or(page.say("account-unknown-device"));
    html! {
        div {
            strong title=[&session.user_agent] { @if let Some(client) = &session.client { (client) " — " } (name) }
            p.hint { @if let Some(ip) = &session.ip { (ip) " · " } (local_time(page, session.last_used_at)) }
        }
    }
}

/// A link to another of our forms. The script adds the email that is being typed.
pub fn detour(page: &Page<'_>, path: impl AsRef<str>, label: &str) -> Markup {
    html! { a href=(page.link(path)) data-takes-email { (label) } }
}

/// For someone who is signed in.
pub fn continue_button(page: &Page<'_>) -> Markup {
    html! { a.button href=(page.journey.destination.carried_by(Address::Login)) { (page.say("button-continue")) } }
}

/// Hidden until the script gives it life.
pub(super) fn reveal_box(page: &Page<'_>) -> Markup {
    html! { label.choice.reveal hidden { input type="checkbox"; (page.say("field-show-password")) } }
}
