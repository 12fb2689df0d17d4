//! Our side of the authorization code flow with a sign-in provider. It knows no account.
//!
//! A file for each provider holds what that one does differently. An error here says what the
//! provider did wrong, for the operator, and never holds a secret.

mod apple;
mod dialect;
mod discovery;
mod facebook;
mod google;
mod id_token;
mod key;
mod mercadolibre;
mod microsoft;
mod openid;

use std::time::Duration;

use base64::prelude::*;
use dialect::Dialect;
use discovery::{Directory, Endpoints, fetch_json};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use ureq::http::Request;
use url::{Url, form_urlencoded};

use crate::config::{Provider, ProviderKind};
use crate::crypto::id_token::challenge_of;
use crate::domain::{Email, Name, NewEmail, Timestamp, is_unprintable};
use crate::error::{Context, Error, Result};
use crate::outbound::Line;

const PATIENCE: Duration = Duration::from_secs(8);
/// OpenID Connect Core, section 2.
const MAX_SUBJECT_BYTES: usize = 255;

/// What ties one visit to a provider to its answer.
pub struct Trip<'a> {
    pub redirect_uri: String,
    pub nonce: &'a str,
    pub verifier: &'a str,
    pub now: Timestamp,
}

/// Who the provider says that the visitor is.
pub struct Profile {
    pub subject: String,
    pub email: Option<Email>,
    pub is_email_proved: bool,
    pub is_email_hidden: bool,
    pub name: Option<Name>,
}

pub struct Remote {
    settings: Provider,
    dialect: Box<dyn Dialect>,
    line: Line,
    directory: Directory,
}

impl Remote {
    /// Calls nobody until a visitor comes.
    pub fn new(settings: &Provider) -> Self {
        let dialect: Box<dyn Dialect> = match settings.kind.clone() {
            ProviderKind::Google => Box::new(google::Google),
            ProviderKind::Apple(key) => Box::new(apple::Apple(key)),
            ProviderKind::Microsoft => Box::new(microsoft::Microsoft),
            ProviderKind::Facebook => Box::new(facebook::Facebook),
            ProviderKind::MercadoLibre { domain } => {
                Box::new(mercadolibre::MercadoLibre { domain })
            }
            ProviderKind::OpenId { trusts_email, posts_back } => {
                Box::new(openid::OpenId { trusts_email, posts_back })
            }
        };
        Self {
            settings: settings.clone(),
            dialect,
            line: Line::new(PATIENCE),
            directory: Directory::default(),
        }
    }

    pub fn settings(&self) -> &Provider {
        &self.settings
    }

    /// With `asks_again`, the provider should not just pass a visitor who is signed in to it.
    pub async fn authorization_url(
        &self,
        trip: &Trip<'_>,
        state: &str,
        asks_again: bool,
    ) -> Result<String> {
        let (endpoints, dialect) = (self.endpoints(trip.now).await?, &self.dialect);
        let challenge = challenge_of(trip.verifier);
        let mut url =
            Url::parse(&endpoints.authorization).context("its authorization endpoint is no URL")?;
        let optional = [
            dialect.scope().map(|scope| ("scope", scope)),
            endpoints.keys.as_ref().map(|_| ("nonce", trip.nonce)),
            dialect.takes_pkce().then_some(("code_challenge", &challenge)),
            dialect.takes_pkce().then_some(("code_challenge_method", "S256")),
            dialect.posts_back().then_some(("response_mode", "form_post")),
            if asks_again { dialect.asking_again() } else { dialect.choosing() },
        ];
        url.query_pairs_mut()
            .append_pair("response_type", "code")
            .append_pair("client_id", &self.settings.client_id)
            .append_pair("redirect_uri", &trip.redirect_uri)
            .append_pair("state", state)
            .extend_pairs(optional.into_iter().flatten());
        // Apple takes no `+` for a space. A real `+` is `%2B` by now.
        url.set_query(url.query().map(|query| query.replace('+', "%20")).as_deref());
        Ok(url.into())
    }

    /// `posted_user` is the `user` field that Apple sends beside the code.
    pub async fn profile(
        &self,
        trip: &Trip<'_>,
        code: &str,
        posted_user: Option<&str>,
    ) -> Result<Profile> {
        let endpoints = self.endpoints(trip.now).await?;
        let tokens = self.redeem(&endpoints, trip, code).await?;
        let claims = self.claims(&endpoints, trip, &tokens).await?;
        let subject = self.dialect.subject(&claims).filter(|it| {
            (1..=MAX_SUBJECT_BYTES).contains(&it.len()) && !it.contains(is_unprintable)
        });
        let email = claims["email"]
            .as_str()
            .and_then(|text| text.parse().ok())
            .map(|NewEmail(email)| email);
        // The Kelvin sign is a K to us, but may be another mailbox to the provider.
        let is_as_given = |email: &&Email| {
            claims["email"].as_str().is_some_and(|it| it.is_ascii() || !email.as_str().is_ascii())
        };
        Ok(Profile {
            subject: subject.ok_or_else(|| Error::fault("its answer names no user"))?,
            is_email_proved: email
                .as_ref()
                .filter(is_as_given)
                .is_some_and(|email| self.dialect.proves(email, &claims)),
            is_email_hidden: email.as_ref().is_some_and(|email| self.dialect.hides(email, &claims)),
            email,
            name: self.dialect.name(&claims, posted_user).and_then(|name| name.parse().ok()),
        })
    }

    async fn endpoints(&self, now: Timestamp) -> Result<Endpoints> {
        let (own_issuer, known) =
            (self.settings.issuer.as_deref(), self.dialect.known_endpoints(self.issuer()));
        // A service that takes the real one's place may have other paths.
        let unasked =
            self.dialect.plain_oauth(own_issuer).or(known.clone().filter(|_| own_issuer.is_none()));
        match unasked {
            Some(endpoints) => Ok(endpoints),
            None => self
                .directory
                .endpoints(&self.line, self.issuer(), now)
                .await
                .or_else(|error| known.ok_or(error)),
        }
    }

    fn issuer(&self) -> &str {
        self.settings.issuer.as_deref().unwrap_or(self.dialect.usual_issuer())
    }

    async fn redeem(&self, endpoints: &Endpoints, trip: &Trip<'_>, code: &str) -> Result<Value> {
        let (id, secret) =
            (&self.settings.client_id, self.dialect.client_secret(&self.settings, trip.now)?);
        let mut request = Request::post(&endpoints.token)
            .header("Content-Type", "application/x-www-form-urlencoded");
        let mut fields = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", &trip.redirect_uri),
        ];
        fields.extend(self.dialect.takes_pkce().then_some(("code_verifier", trip.verifier)));
        if self.settings.posts_secret.unwrap_or(endpoints.takes_posted_secret) {
            fields.extend([("client_id", id.as_str()), ("client_secret", secret.expose())]);
        } else {
            // RFC 6749, section 2.3.1.
            const ESCAPED: &percent_encoding::AsciiSet =
                &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
            let pair = [id, secret.expose()]
                .map(|part| utf8_percent_encode(part, ESCAPED).to_string())
                .join(":");
            request =
                request.header("Authorization", format!("Basic {}", BASE64_STANDARD.encode(pair)));
        }
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        fetch_json(&self.line, request, Some(body)).await.context("at its token endpoint")
    }

    async fn claims(
        &self,
        endpoints: &Endpoints,
        trip: &Trip<'_>,
        tokens: &Value,
    ) -> Result<Value> {
        let Some(keys_url) = &endpoints.keys else { return self.userinfo(endpoints, tokens).await };
        let token =
            tokens["id_token"].as_str().ok_or_else(|| Error::fault("it sent no ID token"))?;
        let keys = self
            .directory
            .keys(&self.line, keys_url, id_token::key_id(token)?.as_deref(), trip.now)
            .await?;
        let (mut claims, key) = id_token::verify(token, &keys, &self.settings.client_id, trip)?;
        if key.issuer.as_ref().is_some_and(|issuer| !self.dialect.may_sign(issuer, &claims)) {
            return Err(Error::fault("its ID token is signed with another issuer's key"));
        }
        if !self.dialect.is_issuer(self.issuer(), &endpoints.issuer, &claims) {
            return Err(Error::Fault(format!(
                "its ID token is from another issuer, {}",
                discovery::quoted(&claims["iss"])
            )));
        }
        if !self.dialect.has_more_at_userinfo(&claims) || endpoints.userinfo.is_none() {
            return Ok(claims);
        }
        let more = match self.userinfo(endpoints, tokens).await {
            // The visitor can still confirm that email with us.
            Err(error) if !claims["email"].is_null() => {
                tracing::warn!(
                    "providers.{} did not say whether an email is verified: {error}",
                    self.settings.name
                );
                return Ok(claims);
            }
            more => more?,
        };
        // OpenID Connect Core, section 5.3.2.
        if more["sub"] != claims["sub"] {
            return Err(Error::fault("its userinfo is about another user than its ID token"));
        }
        // Its word is about its own email, and no other.
        if claims["email"].is_null() || claims["email"] == more["email"] {
            for name in ["email", "email_verified"] {
                claims[name] = more[name].clone();
            }
        }
        if !more["name"].is_null() {
            claims["name"] = more["name"].clone();
        }
        Ok(claims)
    }

    async fn userinfo(&self, endpoints: &Endpoints, tokens: &Value) -> Result<Value> {
        let token = tokens["access_token"]
            .as_str()
            .ok_or_else(|| Error::fault("it sent no access token"))?;
        let url = self.dialect.userinfo_url(
            endpoints.userinfo.as_deref().unwrap_or_default(),
            &self.settings,
            token,
        );
        let request = Request::get(url).header("Authorization", format!("Bearer {token}"));
        fetch_json(&self.line, request, None).await.context("at its userinfo endpoint")
    }
}
