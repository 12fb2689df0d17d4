//! Turning a session into a pair of tokens.

use std::time::Duration;

use super::client_access::ClientAccess;
use crate::app::shared::browsers;
use crate::app::shared::signatures::enrollment_audience;
use crate::app::shared::state::App;
use crate::app::shared::transaction::Tx;
use crate::config::Settings;
use crate::crypto::access_token::Claims;
use crate::crypto::{Digest, Sealed};
use crate::domain::{
    AccessToken, BrowserCookie, Delegation, KeyId, Method, Methods, RefreshToken, SessionId,
    Timestamp, Transport, User,
};
use crate::error::Result;
use crate::store::keys;
use crate::store::sessions::{self, SessionState};

pub struct Tokens {
    pub access: AccessToken,
    pub access_lifetime: Duration,
    pub refresh: RefreshToken,
    pub refresh_lifetime: Duration,
    /// For a browser that has just begun a session.
    pub browser: Option<BrowserCookie>,
    pub session: SessionId,
    pub transport: Transport,
    pub user: User,
    /// The user's role needs a second factor, and this session has none behind it.
    pub must_enroll: bool,
}

/// A transaction's decision to issue tokens. Signing is slow, so it waits until after the commit.
pub struct Grant {
    session: SessionState,
    refresh: RefreshToken,
    browser: Option<BrowserCookie>,
    key: (KeyId, Sealed),
    issued_at: Timestamp,
    access_expires_at: Timestamp,
}

impl Grant {
    pub fn session(&self) -> &SessionState {
        &self.session
    }
}

/// What a new session starts from.
pub struct NewSession {
    pub id: SessionId,
    pub user: User,
    pub transport: Transport,
    pub methods: Methods,
    pub signed_in_at: Timestamp,
    pub confirmed_at: Option<Timestamp>,
    pub delegation: Option<Delegation>,
}

/// Stores a new session: for a sign-in, in place of another session, or from one for a client.
pub fn open(tx: &Tx, new: NewSession) -> Result<Grant> {
    let NewSession { id, user, transport, methods, signed_in_at, confirmed_at, delegation } = new;
    let refresh = tx.core.key.refresh_tokens.first(id)?;
    let mut session = SessionState {
        id,
        user,
        transport,
        methods,
        created_at: signed_in_at,
        confirmed_at,
        rotated_at: tx.now,
        expires_at: tx.now,
        token_hash: Digest::of(refresh.expose()),
        last_rotation: None,
        known_ips: [tx.client.ip_text(), None],
        delegation,
    };
    session.expires_at = session_expiry(tx, &session);
    sessions::insert(tx.db, &session, tx.client, access_expiry(tx, &session))?;
    if let Some(delegation) = &session.delegation {
        sessions::delegate(tx.db, id, delegation)?;
    }
    let browser = (transport == Transport::Cookies)
        .then(|| browsers::marked(tx.client, &tx.core.key.browser_mark(&session.user)));
    Ok(Grant { browser, ..grant(tx, session, refresh)? })
}

/// The key is read here, so that a rotation knows of every token that it must outlast.
pub fn grant(tx: &Tx, session: SessionState, refresh: RefreshToken) -> Result<Grant> {
    let access_expires_at = access_expiry(tx, &session);
    Ok(Grant {
        session,
        refresh,
        browser: None,
        key: keys::ACCESS_TOKENS.signing(tx.db)?,
        issued_at: tx.now,
        access_expires_at,
    })
}

pub fn session_expiry(tx: &Tx, session: &SessionState) -> Timestamp {
    let lifetimes = tx.settings.tokens.lifetimes(session.user.role);
    let is_brief = session.delegation.as_ref().is_some_and(|it| !it.is_offline());
    let idle = if is_brief { tx.settings.tokens.access_ttl } else { lifetimes.refresh_ttl };
    (session.rotated_at + idle).min(session.created_at + lifetimes.session_max)
}

/// An access token never outlives its session, even for those who verify it offline.
pub fn access_expiry(tx: &Tx, session: &SessionState) -> Timestamp {
    (tx.now + tx.settings.tokens.access_ttl).min(session.expires_at)
}

pub fn issue(app: &App, grant: Grant) -> Result<Tokens> {
    let Grant {
        session,
        refresh,
        browser,
        key: (key_id, sealed_key),
        issued_at,
        access_expires_at,
    } = grant;
    let (user, settings) = (session.user, &app.settings().tokens);
    let must_enroll = must_enroll(app.settings(), &user, session.methods);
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
        email_verified: Some(user.email_verified),
        auth_time: Some(session.confirmed_at.unwrap_or(session.created_at).seconds()),
        rid: (session.transport == Transport::Cookies).then(|| session.token_hash.short()),
    };
    let access = if session.delegation.is_some_and(|it| !it.is_own) {
        ClientAccess { session: session.id, expires_at: access_expires_at.millis() }.seal(app)?
    } else {
        app.signatures.signer.get(&app.core.key, key_id, &sealed_key)?.sign(&claims)?
    };
    Ok(Tokens {
        access,
        access_lifetime: issued_at.until(access_expires_at),
        refresh,
        refresh_lifetime: issued_at.until(session.expires_at),
        browser,
        session: session.id,
        transport: session.transport,
        user,
        must_enroll,
    })
}

pub fn must_enroll(settings: &Settings, user: &User, shown: Methods) -> bool {
    !user.totp_enabled
        && !shown.include(Method::Passkey)
        && settings.totp.required_for.contains(&user.role)
}
