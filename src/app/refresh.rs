//! Rotating refresh tokens, and telling a theft from an honest retry.

use super::tokens::Grant;
use super::transaction::{By, Tx};
use super::{App, Caller, Tokens};
use crate::config::Settings;
use crate::crypto::{Digest, random};
use crate::domain::{Client, Event, RefreshToken, Refusal, RetryKey, Timestamp, Transport};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::sessions::{self, Ending, Rotation, SessionState};

enum Standing {
    Unspent,
    /// Spent by this same client, which never got the successor that this salt made.
    Repeated([u8; 32]),
    Stolen,
}

impl App {
    pub async fn refresh(
        &self,
        token: RefreshToken,
        retry_key: Option<RetryKey>,
        client: &Client,
    ) -> Result<Tokens> {
        let call = self.call(client, By::Anonymous);
        let id = self.core.key.refresh_tokens.session_of(&token).ok_or(Refusal::InvalidToken)?;
        let retry_key = retry_key.map(|key| Digest::of(key.expose()));
        let grant = self.transact(&call, move |tx| {
            let session = sessions::live(tx.db, id, tx.now)?.ok_or(Refusal::InvalidToken)?;
            match standing(&session, &token, retry_key, tx.settings, tx.now) {
                Standing::Unspent => tx.rotate(session, &token, retry_key),
                Standing::Repeated(salt) => {
                    sessions::note_access_token(tx.db, id, tx.access_expiry(&session))?;
                    tx.grant(session, tx.core.key.refresh_tokens.successor(id, &token, &salt))
                }
                Standing::Stolen => Err(tx.raise_alarm(&session)?),
            }
        });
        self.issue(grant.await?)
    }

    /// Accepts a refresh cookie without spending it. A proxy's check cannot be sure that a new
    /// cookie would reach the browser, and a lost one would later look like a theft.
    pub async fn authenticate_by_refresh_cookie(
        &self,
        token: &RefreshToken,
        client: Client,
    ) -> Result<Caller> {
        let call = self.call(&client, By::Anonymous);
        let id = self.core.key.refresh_tokens.session_of(token).ok_or(Refusal::InvalidToken)?;
        let session = self.store.read(|db| sessions::live(db, id, call.now))?;
        let session =
            session.filter(|it| it.transport == Transport::Cookies).ok_or(Refusal::InvalidToken)?;
        match standing(&session, token, None, self.settings(), call.now) {
            Standing::Unspent | Standing::Repeated(_) => {
                Ok(Caller::new(self, session.user, id, client))
            }
            Standing::Stolen => {
                self.transact(&call, move |tx| Err(tx.raise_alarm(&session)?)).await
            }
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

impl Tx<'_> {
    fn rotate(
        &self,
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
            self.core.key.refresh_tokens.successor(session.id, spent, &rotation.successor_salt);
        session.token_hash = Digest::of(successor.expose());
        session.rotated_at = self.now;
        session.expires_at = self.session_expiry(session.created_at);
        // The expiry can lie in the past if `session_max` was lowered.
        let is_rotated = session.expires_at > self.now
            && sessions::rotate(
                self.db,
                &session,
                &rotation,
                self.client,
                self.access_expiry(&session),
            )?;
        if is_rotated { self.grant(session, successor) } else { Err(Refusal::InvalidToken.into()) }
    }

    /// We cannot tell the thief from the owner, so the session ends for both.
    fn raise_alarm(&self, session: &SessionState) -> Result<Error> {
        let user = &session.user;
        if sessions::end(self.db, user.id, Ending::Only(session.id), self.now)? > 0 {
            self.audit(Event::TokenReused, Some(user), Some(&format!("session {}", session.id)))?;
            self.notify(user, &Topic::TokenStolen)?;
            self.core.metrics.theft_alarms.inc();
            tracing::warn!(user = %user.id, session = %session.id, ip = self.client.ip_text(), "a spent refresh token came back");
        }
        Ok(self.commit_and_refuse(Refusal::TokenReused))
    }
}
