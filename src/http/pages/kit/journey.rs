//! Why the visitor came. Every form, link and redirect of the pages passes this on.

use maud::{Markup, html};
use rocket::Request;
use serde_json::{Map, Value};

use crate::config::Server;
use crate::domain::{Address, Email};
use crate::http::request::{Jar, Note, ReturnTo, with_field};

const RETURN_FIELD: &str = "return_to";
const EMAIL_FIELD: &str = "known_email";
/// In a query: the browser's note holds the email.
const NOTED_FIELD: &str = "known";

#[derive(Clone, Default)]
pub struct Journey {
    pub destination: ReturnTo,
    /// Only what parses: a password in the wrong field must not be kept.
    pub email: Option<Email>,
}

impl Journey {
    /// A shop's link, or a mail's, may name the email itself.
    pub fn of_query(request: &Request<'_>, jar: &Jar<'_>, server: &Server) -> Self {
        let field = |name| request.query_value::<String>(name).and_then(Result::ok);
        let named = field("email").and_then(|text| text.parse::<Email>().ok());
        // The script takes it out of the address.
        named.iter().for_each(|email| jar.keep_note(Note::Email, email.as_str()));
        let email = named.or_else(|| field(NOTED_FIELD).and(jar.note(Note::Email))?.parse().ok());
        Self { destination: ReturnTo::of_query(request, server), email }
    }

    /// Takes what [`Self::hidden_fields`] wrote out of a submitted form.
    pub fn of_form(fields: &mut Map<String, Value>, server: &Server) -> Self {
        let [destination, known] =
            [RETURN_FIELD, EMAIL_FIELD].map(|name| fields.shift_remove(name));
        let email =
            fields.get("email").or(known.as_ref()).and_then(|text| text.as_str()?.parse().ok());
        Self {
            destination: ReturnTo::checked(destination.as_ref().and_then(Value::as_str), server),
            email,
        }
    }

    pub fn hidden_fields(&self) -> Markup {
        html! {
            @if let Some(target) = self.destination.asked() { input type="hidden" name=(RETURN_FIELD) value=(target); }
            @if let Some(email) = &self.email { input type="hidden" name=(EMAIL_FIELD) value=(email); }
        }
    }

    /// The address of one of our pages, on this journey.
    pub fn through(&self, address: impl AsRef<str>, jar: &Jar<'_>) -> String {
        self.leave_note(jar);
        self.address(address)
    }

    /// The same, which has the email only once [`Self::leave_note`] has been called.
    pub(super) fn address(&self, address: impl AsRef<str>) -> String {
        let address = self.destination.carried_by(address);
        if self.email.is_some() { with_field(address, NOTED_FIELD, "1") } else { address }
    }

    pub(super) fn leave_note(&self, jar: &Jar<'_>) {
        if let Some(email) = &self.email {
            jar.keep_note(Note::Email, email.as_str());
        }
    }
}

/// The login page with every way on it, also in a shop that starts from the email.
pub fn full_login_link() -> String {
    with_field(Address::Login, "with", "password")
}

/// What the account page calls the panel of a form: `totp-setup` for `/account/totp/setup`.
pub fn panel_of(action: impl AsRef<str>) -> String {
    let first_step = match action.as_ref() {
        path if path == Address::VerifyTotp.path() => Address::SetUpTotp.path(),
        path if path == Address::AddPasskey.path() => Address::PasskeyOptions.path(),
        other => other,
    };
    first_step.trim_start_matches("/account/").replace('/', "-")
}
