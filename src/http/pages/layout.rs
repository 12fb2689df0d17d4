//! The frame around every page.

use maud::{DOCTYPE, Markup, html};
use rocket::Request;
use rocket::http::{ContentType, Header, Status};

use super::ShopStylesheet;
use crate::app::{App, Caller};
use crate::config::Settings;
use crate::domain::{Language, SharedSecret};
use crate::http::cookies::Jar;
use crate::http::failure::{Answer, Failure};
use crate::http::guards::{app_of, guard};
use crate::http::routes::WithHeaders;

/// A page, or a redirect to one.
pub type Html = WithHeaders<(Status, (ContentType, String))>;

/// All that a handler of a page needs.
pub struct Page<'r> {
    pub app: &'r App,
    pub jar: Jar<'r>,
    pub language: Language,
    pub(super) csrf_token: SharedSecret,
    has_shop_stylesheet: bool,
}

guard!(Page<'r>, |request| Page::of(request));

/// The user of a browser's session. Anyone else is sent to the login page.
pub struct Visitor(pub Caller);

guard!(Visitor, |request| Jar::of(request)?.caller().await.map(Visitor));

impl<'r> Page<'r> {
    pub fn of(request: &'r Request<'_>) -> Answer<Self> {
        let jar = Jar::of(request)?;
        Ok(Self {
            app: app_of(request)?,
            language: jar.client.language.unwrap_or_default(),
            csrf_token: jar.ensure_csrf_token()?,
            has_shop_stylesheet: request
                .rocket()
                .state::<ShopStylesheet>()
                .is_some_and(|sheet| sheet.0.is_some()),
            jar,
        })
    }

    pub fn settings(&self) -> &Settings {
        self.app.settings()
    }

    pub fn say(&self, english: &'static str, spanish: &'static str) -> &'static str {
        self.language.pick(english, spanish)
    }

    /// A page with one task, and what went wrong with it, if anything did.
    pub fn card(&self, title: &str, failure: Option<&Failure>, content: Markup) -> Html {
        let main =
            html! { main.narrow { div.card { h1 { (title) } (self.alert(failure)) (content) } } };
        self.document(title, failure, main)
    }

    pub fn document(&self, title: &str, failure: Option<&Failure>, main: Markup) -> Html {
        let shop = &self.settings().totp.issuer;
        let document = html! {
            (DOCTYPE)
            html lang=(self.language.tag()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="color-scheme" content="light dark";
                    meta name="robots" content="noindex";
                    title { (title) " · " (shop) }
                    link rel="icon" href="/account/icon.svg";
                    link rel="stylesheet" href="/account/style.css";
                    @if self.has_shop_stylesheet { link rel="stylesheet" href="/account/shop.css"; }
                }
                body {
                    header.brand { img src="/account/icon.svg" alt="" width="28" height="28"; span { (shop) } }
                    (main)
                }
            }
        };
        let status = failure.map_or(Status::Ok, Failure::status);
        let headers = failure.and_then(Failure::retry_after).into_iter().collect();
        WithHeaders((status, (ContentType::HTML, document.into_string())), headers)
    }
}

/// Rocket's own `Redirect` refuses some characters that browsers leave in a query.
pub fn redirect(target: &str) -> Html {
    WithHeaders(
        (Status::SeeOther, (ContentType::HTML, String::new())),
        vec![Header::new("Location", target.to_owned())],
    )
}
