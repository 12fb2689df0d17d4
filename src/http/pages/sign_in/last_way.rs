//! The way in that a browser used last, with which a shop that starts from the email leads.

use super::other_ways::refuses_this_browser;
use crate::config::Provider;
use crate::http::pages::kit::Page;
use crate::http::request::Note;

#[derive(Clone, Copy)]
pub enum LastWay<'a> {
    Password,
    Code,
    Passkey,
    Provider(&'a Provider),
}

impl<'a> LastWay<'a> {
    /// A way that the shop no longer offers counts as none.
    pub fn of(page: &'a Page<'_>) -> Self {
        let (sign_in, noted) = (&page.settings().sign_in, page.jar.note(Note::LastWay));
        let offered = [
            sign_in.password.then_some(Self::Password),
            sign_in.passkey_site.as_ref().map(|_| Self::Passkey),
        ];
        let providers = sign_in.providers.iter().filter(|it| !refuses_this_browser(page, it));
        let mut offered = offered.into_iter().flatten().chain(providers.map(Self::Provider));
        offered.find(|way| Some(way.name()) == noted).unwrap_or(Self::Code)
    }

    pub fn remember(self, page: &Page<'_>) {
        if page.settings().sign_in.is_code_first {
            page.jar.keep_note(Note::LastWay, &self.name());
        }
    }

    fn name(self) -> String {
        match self {
            Self::Password => "password".to_owned(),
            Self::Code => "code".to_owned(),
            Self::Passkey => "passkey".to_owned(),
            Self::Provider(provider) => format!("provider.{}", provider.name),
        }
    }
}
