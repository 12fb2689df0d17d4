//! Starting a session, and turning one into a pair of tokens.

use std::time::Duration;

use super::App;
use super::transaction::Tx;
use crate::config::{self, Settings};
use crate::crypto::access_token::{self, Claims};
use crate::crypto::{Digest, Sealed, SealedFor, random};
use crate::domain::{AccessToken, Event, KeyId, RefreshToken, Timestamp, Transport, User};
use crate::error::Result;
use crate::store::sessions::{self, Ending, SessionState};
use crate::store::{attempts, keys, users};

pub struct Tokens {
    pub access: AccessToken,
    pub access_lifetime: Duration,
    pub refresh: RefreshToken,
    pub refresh_lifetime: Duration,
    pub user: User,
    /// The user's role needs TOTP, and they have none.
    pub must_enroll: bool,
}

/// A transaction's decision to issue tokens. Signing is slow, so it waits until after the commit.
pub(super) struct Grant {
    session: SessionState,
    refresh: RefreshToken,
    key: (KeyId, Sealed),
    issued_at: Timestamp,
    access_expires_at: Timestamp,
}

impl Tx<'_> {
    /// The caller has checked every factor that `user` has.
    pub fn start_session(&self, mut user: User, transport: Transport) -> Result<Grant> {
        if let Some(language) = self.client.language.filter(|it| *it != user.language) {
            users::set_language(self.db, user.id, language)?;
            user.language = language;
        }
        attempts::remember_network(self.db, user.id, &self.client.network(), self.now)?;
        let id = random::id(self.now)?;
        let refresh = self.core.key.refresh_tokens.first(id)?;
        let session = SessionState {
            id,
            second_factor: user.totp_enabled,
            user,
            transport,
            created_at: self.now,
            rotated_at: self.now,
            expires_at: self.session_expiry(self.now),
            token_hash: Digest::of(refresh.expose()),
            last_rotation: None,
        };
        sessions::insert(self.db, &session, self.client, self.access_expiry(&session))?;

        let kept = Ending::AllButNewest(self.settings.limits.sessions_per_user);
        if sessions::end(self.db, session.user.id, kept, self.now)? > 0 {
            self.audit_own(
                Event::SessionsRevoked,
                &session.user,
                Some("the oldest, to make room"),
            )?;
        }
        self.grant(session, refresh)
    }

    /// The key is read here, so that a rotation knows of every token that it must outlast.
    pub fn grant(&self, session: SessionState, refresh: RefreshToken) -> Result<Grant> {
        let access_expires_at = self.access_expiry(&session);
        Ok(Grant {
            session,
            refresh,
            key: keys::signing(self.db)?,
            issued_at: self.now,
            access_expires_at,
        })
    }

    pub fn session_expiry(&self, created_at: Timestamp) -> Timestamp {
        let lifetimes = &self.settings.tokens;
        (self.now + lifetimes.refresh_ttl).min(created_at + lifetimes.session_max)
    }

    /// An access token never outlives its session, even for those who verify it offline.
    pub fn access_expiry(&self, session: &SessionState) -> Timestamp {
        (self.now + self.settings.tokens.access_ttl).min(session.expires_at)
    }
}

impl App {
    pub(super) fn issue(&self, grant: Grant) -> Result<Tokens> {
        let Grant { session, refresh, key: (key_id, sealed_key), issued_at, access_expires_at } =
            grant;
        let (user, settings) = (session.user, &self.settings().tokens);
        let must_enroll = must_enroll(self.settings(), &user);
        let methods: &[&str] = if session.second_factor { &["pwd", "otp"] } else { &["pwd"] };
        let claims = Claims {
            iss: settings.issuer.clone(),
            aud: if must_enroll {
                enrollment_audience(settings)
            } else {
                settings.audience.clone()
            },
            sub: user.id,
            sid: session.id,
            email: user.email.clone(),
            role: user.role,
            amr: methods.iter().map(|method| (*method).to_owned()).collect(),
            iat: issued_at.seconds(),
            exp: access_expires_at.seconds(),
            external_id: user.external_id.clone(),
        };
        let private_key = self.core.key.open(SealedFor::SigningKey(key_id), &sealed_key)?;
        Ok(Tokens {
            access: access_token::sign(&claims, key_id, &private_key)?,
            access_lifetime: issued_at.until(access_expires_at),
            refresh,
            refresh_lifetime: issued_at.until(session.expires_at),
            user,
            must_enroll,
        })
    }
}

pub(super) fn must_enroll(settings: &Settings, user: &User) -> bool {
    !user.totp_enabled && settings.totp.required_for.contains(&user.role)
}

/// Until they enrol, such users get tokens for this audience, which only we accept. A service
/// that verifies offline thus refuses them without knowing the rule.
pub(super) fn enrollment_audience(settings: &config::Tokens) -> String {
    format!("{}:enrollment", settings.audience)
}
