use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Email, Fields, Language, Name, Ownership, Phrase, Role, Timestamp, UserId, phrase};

/// An account, without its secrets.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct User {
    #[schema(value_type = String, format = Uuid)]
    pub id: UserId,
    #[schema(value_type = String)]
    pub email: Email,
    #[schema(value_type = Option<String>, required)]
    pub name: Option<Name>,
    pub role: Role,
    pub totp_enabled: bool,
    pub email_verified: bool,
    pub disabled: bool,
    /// The user's id in the shop's own system, or in the one that they were imported from.
    #[schema(required)]
    pub external_id: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    #[serde(skip_serializing_if = "Fields::are_undeclared")]
    #[schema(schema_with = Fields::schema, required = false)]
    pub fields: Fields,
    /// For mail that the user did not ask for.
    #[serde(skip)]
    pub language: Language,
    /// Rises with each change of password, email or second factor, so that work begun before it can tell.
    #[serde(skip)]
    pub credential_version: i64,
    #[serde(skip)]
    pub ownership: Ownership,
    #[serde(skip)]
    pub has_password: bool,
    /// To a provider that proves its email. Not once one was removed, or the account was taken back.
    #[serde(skip)]
    pub links_automatically: bool,
}

impl User {
    /// An active customer, with nothing verified.
    pub fn new(id: UserId, email: Email, created_at: Timestamp) -> Self {
        Self {
            id,
            email,
            name: None,
            role: Role::Customer,
            totp_enabled: false,
            email_verified: false,
            disabled: false,
            external_id: None,
            created_at,
            fields: Fields::default(),
            language: Language::default(),
            credential_version: 0,
            ownership: Ownership::UNPROVEN,
            has_password: false,
            links_automatically: true,
        }
    }

    /// For a new account, whose email counts as confirmed on the word of the shop or of an earlier system.
    pub fn vouched_for(self) -> Self {
        Self { email_verified: true, ownership: Ownership::GIVEN, ..self }
    }

    /// Whether the inbox's owner may take the email away to a new account. An admin chose to
    /// trust each member of staff, so mail alone does not undo that.
    pub fn is_releasable(&self) -> bool {
        !self.ownership.is_settled() && !self.role.is_staff()
    }

    pub fn is_active_admin(&self) -> bool {
        self.role == Role::Admin && !self.disabled
    }

    /// What someone guessing this user's password would try first.
    pub fn personal_words(&self) -> Vec<String> {
        let name = self.name.as_ref().map(Name::as_str);
        [self.email.as_str()].into_iter().chain(name).map(str::to_owned).collect()
    }
}

/// How an operator names a user.
#[derive(Debug, Clone)]
pub enum UserRef {
    Id(UserId),
    Email(Email),
}

impl FromStr for UserRef {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let id = text.trim().parse().map(Self::Id);
        id.or_else(|_| text.parse().map(Self::Email)).map_err(|_| phrase!("rule-user"))
    }
}

impl fmt::Display for UserRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => id.fmt(f),
            Self::Email(email) => email.fmt(f),
        }
    }
}
