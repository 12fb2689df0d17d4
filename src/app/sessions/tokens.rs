//! Turning a session into a pair of tokens.

use std::time::Duration;

use crate::app::shared::signatures::enrollment_audience;
use crate::app::shared::state::App;
use crate::app::shared::transaction::Tx;
use crate::config::Settings;
use crate::crypto::access_token::{self, Claims};
use crate::crypto::{Sealed, SealedFor};
use crate::domain::{AccessToken, KeyId, RefreshToken, Timestamp, User};
use crate::error::Result;
use crate::store::keys;
use crate::store::sessions::SessionState;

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
pub struct Grant {
    session: SessionState,
    refresh: RefreshToken,
    key: (KeyId, Sealed),
    issued_at: Timestamp,
    access_expires_at: Timestamp,
}

/// The key is read here, so that a rotation knows of every token that it must outlast.
pub fn grant(tx: &Tx, session: SessionState, refresh: RefreshToken) -> Result<Grant> {
    let access_expires_at = access_expiry(tx, &session);
    Ok(Grant { session, refresh, key: keys::signing(tx.db)?, issued_at: tx.now, access_expires_at })
}

pub fn session_expiry(tx: &Tx, created_at: Timestamp) -> Timestamp {
    let lifetimes = &tx.settings.tokens;
    (tx.now + lifetimes.refresh_ttl).min(created_at + lifetimes.session_max)
}

/// An access token never outlives its session, even for those who verify it offline.
pub fn access_expiry(tx: &Tx, session: &SessionState) -> Timestamp {
    (tx.now + tx.settings.tokens.access_ttl).min(session.expires_at)
}

pub fn issue(app: &App, grant: Grant) -> Result<Tokens> {
    let Grant { session, refresh, key: (key_id, sealed_key), issued_at, access_expires_at } = grant;
    let (user, settings) = (session.user, &app.settings().tokens);
    let must_enroll = must_enroll(app.settings(), &user);
    let claims = Claims {
        iss: settings.issuer.clone(),
        aud: if must_enroll { enrollment_audience(settings) } else { settings.audience.clone() },
        sub: user.id,
        sid: session.id,
        email: user.email.clone(),
        role: user.role,
        amr: session.methods.amr(),
        iat: issued_at.seconds(),
        exp: access_expires_at.seconds(),
        external_id: user.external_id.clone(),
    };
    let private_key = app.core.key.open(SealedFor::SigningKey(key_id), &sealed_key)?;
    Ok(Tokens {
        access: access_token::sign(&claims, key_id, &private_key)?,
        access_lifetime: issued_at.until(access_expires_at),
        refresh,
        refresh_lifetime: issued_at.until(session.expires_at),
        user,
        must_enroll,
    })
}

pub fn must_enroll(settings: &Settings, user: &User) -> bool {
    !user.totp_enabled && settings.totp.required_for.contains(&user.role)
}
