//! The proof that a consent was given or withdrawn.

use super::choices::choices;
use super::{Language, Phrase, Timestamp, phrase};

choices! {
    /// By what a consent was given or withdrawn.
    ConsentWay {
        SignUpPage = "sign_up_page",
        SignInPage = "sign_in_page",
        AccountPage = "account_page",
        /// With the user's own token, or while registering.
        Api = "api",
        Import = "import",
        Admin = "admin",
        ApiKey = "api_key",
        Operator = "operator",
        /// The account went to its inbox's owner from whoever had it.
        Handover = "handover",
    }
}

impl ConsentWay {
    /// Whether it is the user who acts. Nobody else gives a consent, though an import reports one.
    pub fn is_owners(self) -> bool {
        self.is_a_page() || self == Self::Api
    }

    /// Only there do we know that the words were shown.
    pub fn is_a_page(self) -> bool {
        matches!(self, Self::SignUpPage | Self::SignInPage | Self::AccountPage)
    }

    pub fn words(self) -> Phrase {
        match self {
            Self::SignUpPage => phrase!("console-consent-way-sign-up"),
            Self::SignInPage => phrase!("console-consent-way-sign-in"),
            Self::AccountPage => phrase!("console-consent-way-account"),
            Self::Api => phrase!("console-consent-way-api"),
            Self::Import => phrase!("console-consent-way-import"),
            Self::Admin | Self::ApiKey | Self::Operator => phrase!("console-consent-way-shop"),
            Self::Handover => phrase!("console-consent-way-handover"),
        }
    }
}

pub struct ConsentRecord {
    pub field: String,
    pub is_given: bool,
    /// What the user was shown. Nothing for a withdrawal or an import.
    pub words: Option<(String, Language)>,
    pub way: ConsentWay,
    pub at: Timestamp,
}
