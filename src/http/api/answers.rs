//! The bodies of successful answers.

use serde::Serialize;
use utoipa::ToSchema;

use crate::app::{self, TotpSetup};
use crate::domain::{RecoveryCode, Timestamp, Transport, User};
use crate::error::Result;
use crate::qr;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Tokens {
    access_token: String,
    refresh_token: String,
    /// Always `Bearer`.
    token_type: &'static str,
    /// Seconds until the access token expires.
    expires_in: u64,
    user: User,
}

/// The answer to a client that chose cookies: the tokens are in those.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CookieSession {
    expires_in: u64,
    user: User,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum SignedIn {
    Tokens(Tokens),
    Cookies(CookieSession),
}

impl SignedIn {
    pub fn of(tokens: app::Tokens) -> Self {
        match tokens.transport {
            Transport::Body => Self::with_tokens(tokens),
            Transport::Cookies => Self::by_cookies(tokens),
        }
    }

    pub fn with_tokens(tokens: app::Tokens) -> Self {
        Self::Tokens(Tokens {
            access_token: tokens.access.expose().to_owned(),
            refresh_token: tokens.refresh.expose().to_owned(),
            token_type: "Bearer",
            expires_in: tokens.access_lifetime.as_secs(),
            user: tokens.user,
        })
    }

    pub fn by_cookies(tokens: app::Tokens) -> Self {
        Self::Cookies(CookieSession {
            expires_in: tokens.access_lifetime.as_secs(),
            user: tokens.user,
        })
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TotpOffer {
    /// Base32, for typing in.
    secret: String,
    otpauth_url: String,
    qr_svg: String,
}

impl TotpOffer {
    pub fn new(setup: &TotpSetup) -> Result<Self> {
        Ok(Self {
            secret: setup.secret.expose().to_owned(),
            otpauth_url: setup.otpauth_uri.to_string(),
            qr_svg: qr::svg(&setup.otpauth_uri)?,
        })
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RecoveryCodes {
    /// Shown this once. Each works once.
    recovery_codes: Vec<String>,
}

impl RecoveryCodes {
    pub fn new(codes: &[RecoveryCode]) -> Self {
        Self { recovery_codes: codes.iter().map(|code| code.expose().to_owned()).collect() }
    }
}

/// With `renewSession`, the fields of the new session stand beside the codes.
#[derive(Serialize)]
pub struct Enrolled {
    #[serde(flatten)]
    pub codes: RecoveryCodes,
    #[serde(flatten)]
    pub session: Option<SignedIn>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Page<T> {
    items: Vec<T>,
    /// Pass this as `cursor` to get the next page. Null on the last one.
    #[schema(required)]
    next_cursor: Option<String>,
}

impl<T, C: ToString> From<app::Page<T, C>> for Page<T> {
    fn from(page: app::Page<T, C>) -> Self {
        Self { items: page.items, next_cursor: page.next.map(|position| position.to_string()) }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Recovery {
    pub user: User,
    /// When the link stops working.
    #[schema(value_type = String, format = DateTime)]
    pub expires_at: Timestamp,
    /// The link to give to the owner, if the shop sends no mail.
    #[schema(required)]
    pub url: Option<String>,
}
