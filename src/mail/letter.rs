//! A mail as it waits in the outbox: its text, and the same in HTML with the shop's look.

use maud::{DOCTYPE, Markup, html};
use serde::{Deserialize, Serialize};
use zeroize::Zeroize;

use super::topic::Topic;
use super::{action, wording};
use crate::config::Settings;
use crate::crypto::random;
use crate::domain::{Color, Email, Language, Name, UserId, Words, phrase};
use crate::error::Result;

/// The `Content-ID` under which the logo travels inside the mail.
pub const LOGO_ID: &str = "logo@jocoso";

/// A letter that release 1 queued has only the first three.
#[derive(Serialize, Deserialize)]
pub struct Letter {
    pub to: Email,
    pub subject: String,
    pub body: String,
    pub html: Option<String>,
    /// The same at every try, so that a mailbox can tell a copy.
    pub id: Option<String>,
    /// Whose account it is about. Release 2's letters do not say.
    pub account: Option<UserId>,
}

impl Drop for Letter {
    fn drop(&mut self) {
        self.body.zeroize();
        self.html.zeroize();
    }
}

pub struct Recipient<'a> {
    pub email: &'a Email,
    pub account: Option<UserId>,
    pub name: Option<&'a Name>,
    pub language: Language,
    /// Where they were going when they asked for this mail.
    pub destination: Option<&'a str>,
}

struct Parts<'a> {
    shop: &'a str,
    subject: &'a str,
    greeting: &'a str,
    news: &'a str,
    label: &'a str,
    url: &'a str,
    code: Option<&'a str>,
    remark: &'a str,
}

impl Letter {
    pub fn new(
        topic: &Topic,
        to: &Recipient,
        settings: &Settings,
        words: &Words,
        has_logo: bool,
    ) -> Result<Self> {
        let ((subject, news), action) = (
            wording::news(topic, &settings.shop),
            action::action(topic, to.email, to.destination, settings),
        );
        let greeting = match to.name {
            Some(name) => phrase!("mail-greeting-named", name = name.as_str()),
            None => phrase!("mail-greeting"),
        };
        let [subject, greeting, news, label, remark] =
            &[&subject, &greeting, &news, &action.label, &action.remark]
                .map(|it| words.voice(to.language).tell(it));
        let site =
            if action.target.starts_with('/') { settings.server.public_url.as_str() } else { "" };
        let (shop, url) = (&settings.shop.name, &format!("{site}{}", action.target));
        let code = if let Topic::Code(code, ..) = topic { Some(code.expose()) } else { None };
        let parts = Parts { shop, subject, greeting, news, label, url, code, remark };
        let way_on = code.unwrap_or(url);
        Ok(Self {
            to: to.email.clone(),
            subject: format!("{shop}: {}", subject.replace('\n', " ")),
            body: format!("{greeting}\n\n{news}\n\n{label}:\n{way_on}\n\n{remark}\n\n{shop}\n"),
            html: Some(
                parts
                    .html(to.language, settings.shop.color.unwrap_or(Color::TEAL), has_logo)
                    .into_string(),
            ),
            id: Some(random::token()?),
            account: to.account,
        })
    }
}

impl Parts<'_> {
    /// Mail programs drop stylesheets, so styles are inline. Text and background keep the
    /// program's own colours, and so follow its theme.
    fn html(&self, language: Language, color: Color, has_logo: bool) -> Markup {
        let button = format!(
            "display:inline-block;padding:12px 22px;border-radius:10px;background:{color};color:{};font-weight:600;text-decoration:none",
            color.ink()
        );
        html! {
            (DOCTYPE)
            html lang=(language) dir=[language.is_right_to_left().then_some("rtl")] {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="color-scheme" content="light dark";
                    title { (self.subject) }
                }
                body style="margin:0;padding:24px 16px" {
                    div role="main" style="max-width:480px;margin:0 auto;font:16px/1.5 system-ui,Arial,sans-serif;overflow-wrap:anywhere" {
                        p style={ "margin:0 0 24px;padding-bottom:16px;border-bottom:3px solid " (color) ";font-size:18px;font-weight:600" } {
                            @if has_logo { img src={ "cid:" (LOGO_ID) } alt="" height="40" style="margin-right:10px;padding:4px;border-radius:6px;background:#fff;vertical-align:middle"; }
                            (self.shop)
                        }
                        h1 style="margin:0 0 16px;font-size:22px;line-height:1.3" { (self.subject) }
                        p { (self.greeting) }
                        p { (self.news) }
                        @if let Some(code) = self.code {
                            p style="margin:24px 0;font-size:32px;font-weight:700;letter-spacing:4px" { (code) }
                        } @else {
                            p style="margin:24px 0" { a href=(self.url) style=(button) { (self.label) } }
                        }
                        p style="font-size:14px" { (self.remark) }
                    }
                }
            }
        }
    }
}
