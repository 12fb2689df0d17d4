//! Who is looking at a page, and in which language.

use rocket::Request;

use crate::app::{Account, App};
use crate::config::Settings;
use crate::domain::{Language, SharedSecret};
use crate::http::request::cookies::Jar;
use crate::http::request::failure::Answer;
use crate::http::request::guard::{app_of, guard};

/// All that a handler of a page needs.
pub struct Page<'r> {
    pub app: &'r App,
    pub jar: Jar<'r>,
    pub language: Language,
    pub(super) csrf_token: SharedSecret,
}

guard!(Page<'r>, |request| Page::of(request));

/// The user of a browser's session. Anyone else is sent to the login page.
pub struct Visitor<'r>(pub Account<'r>);

guard!(Visitor<'r>, |request| {
    let caller = Jar::of(request)?.caller().await?;
    Ok(Visitor(Account::of(app_of(request)?, caller)))
});

impl<'r> Page<'r> {
    pub fn of(request: &'r Request<'_>) -> Answer<Self> {
        let jar = Jar::of(request)?;
        Ok(Self {
            app: app_of(request)?,
            language: jar.client.language.unwrap_or(app_of(request)?.settings().shop.language),
            csrf_token: jar.ensure_csrf_token()?,
            jar,
        })
    }

    pub fn settings(&self) -> &Settings {
        self.app.settings()
    }

    pub fn say(&self, english: &'static str, spanish: &'static str) -> &'static str {
        self.language.pick(english, spanish)
    }
}
