//! Rotating refresh tokens, and telling a theft from an honest retry.

use super::Sessions;
use super::caller::Caller;
use super::tokens::{self, Grant, Tokens};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{log, post};
use crate::config::Settings;
use crate::crypto::{Digest, random};
use crate::domain::{Event, RefreshToken, Refusal, RetryKey, Timestamp, Transport};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::sessions::{self, Ending, Rotation, SessionState};

enum Standing {
    Unspent,
    /// Spent by this same client, which never got the successor that this salt made.
    Repeated([u8; 32]),
    Stolen,
}

impl Sessions<'_> {
    pub async fn refresh(
        &self,
        token: RefreshToken,
        retry_key: Option<RetryKey>,
    ) -> Result<Tokens> {
        let id = self
            .call
            .app
            .core
            .key
            .refresh_tokens
            .session_of(&token)
            .ok_or(Refusal::InvalidToken)?;
        let retry_key = retry_key.map(|key| Digest::of(key.expose()));
        let grant = self.call.transact(move |tx| {
            let session = sessions::live(tx.db, id, tx.now)?.ok_or(Refusal::InvalidToken)?;
            match standing(&session, &token, retry_key, tx.settings, tx.now) {
                Standing::Unspent => rotate(tx, session, &token, retry_key),
                Standing::Repeated(salt) => {
                    sessions::note_access_token(tx.db, id, tokens::access_expiry(tx, &session))?;
                    tokens::grant(
                        tx,
                        session,
                        tx.core.key.refresh_tokens.successor(id, &token, &salt),
                    )
                }
                Standing::Stolen => Err(raise_alarm(tx, &session)?),
            }
        });
        tokens::issue(self.call.app, grant.await?)
    }

    /// Accepts a refresh cookie without spending it. A proxy's check cannot be sure that a new
    /// cookie would reach the browser, and a lost one would later look like a theft.
    pub async fn authenticate_by_refresh_cookie(&self, token: &RefreshToken) -> Result<Caller> {
        let id =
            self.call.app.core.key.refresh_tokens.session_of(token).ok_or(Refusal::InvalidToken)?;
        let session = self.call.app.store.read(|db| sessions::live(db, id, self.call.app.now()))?;
        let session =
            session.filter(|it| it.transport == Transport::Cookies).ok_or(Refusal::InvalidToken)?;
        match standing(&session, token, None, self.call.app.settings(), self.call.app.now()) {
            Standing::Unspent | Standing::Repeated(_) => {
                Ok(Caller::new(self.call.app, session.user, id, self.call.client.clone()))
            }
            Standing::Stolen => self.call.transact(move |tx| Err(raise_alarm(tx, &session)?)).await,
        }
    }
}

/// `token` is known to have been issued for `session`.
fn standing(
    session: &SessionState,
    token: &RefreshToken,
    retry_key: Option<Digest>,
    settings: &Settings,
    now: Timestamp,
) -> Standing {
    let token_hash = Digest::of(token.expose());
    if token_hash == session.token_hash {
        return Standing::Unspent;
    }
    // Only the token spent last still has an unspent successor.
    let last = session.last_rotation.as_ref().filter(|it| it.spent_token_hash == token_hash);
    let Some(rotation) = last else { return Standing::Stolen };
    let grace = match session.transport {
        Transport::Body => settings.tokens.refresh_grace,
        Transport::Cookies => settings.cookies.refresh_grace,
    };
    // A racing call may have read the clock before the winner did, so zero needs its own test.
    let is_within_grace = !grace.is_zero() && now < session.rotated_at + grace;
    let repeats_key = retry_key.is_some() && retry_key == rotation.retry_key_hash;
    if repeats_key || is_within_grace {
        Standing::Repeated(rotation.successor_salt)
    } else {
        Standing::Stolen
    }
}

fn rotate(
    tx: &Tx,
    mut session: SessionState,
    spent: &RefreshToken,
    retry_key_hash: Option<Digest>,
) -> Result<Grant> {
    let rotation = Rotation {
        spent_token_hash: Digest::of(spent.expose()),
        successor_salt: random::bytes()?,
        retry_key_hash,
    };
    let successor =
        tx.core.key.refresh_tokens.successor(session.id, spent, &rotation.successor_salt);
    session.token_hash = Digest::of(successor.expose());
    session.rotated_at = tx.now;
    session.expires_at = tokens::session_expiry(tx, session.created_at);
    // The expiry can lie in the past if `session_max` was lowered.
    let is_rotated = session.expires_at > tx.now
        && sessions::rotate(
            tx.db,
            &session,
            &rotation,
            tx.client,
            tokens::access_expiry(tx, &session),
        )?;
    if is_rotated {
        tokens::grant(tx, session, successor)
    } else {
        Err(Refusal::InvalidToken.into())
    }
}

/// We cannot tell the thief from the owner, so the session ends for both.
fn raise_alarm(tx: &Tx, session: &SessionState) -> Result<Error> {
    let user = &session.user;
    if sessions::end(tx.db, user.id, Ending::Only(session.id), tx.now)? > 0 {
        log::write(tx, Event::TokenReused, Some(user), Some(&format!("session {}", session.id)))?;
        post::notify(tx, user, &Topic::TokenStolen)?;
        tx.core.metrics.theft_alarms.inc();
        tracing::warn!(user = %user.id, session = %session.id, ip = tx.client.ip_text(), "a spent refresh token came back");
    }
    Ok(tx.commit_and_refuse(Refusal::TokenReused))
}
