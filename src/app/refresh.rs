//! Rotating refresh tokens, and telling a theft from an honest retry.

use super::tokens::Grant;
use super::transaction::{By, Tx};
use super::{App, Caller, Tokens};
use crate::config::Settings;
use crate::crypto::{Digest, random};
use crate::domain::{Client, Event, RefreshToken, Refusal, RetryKey, Timestamp, Transport};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::sessions::{self, Ending, SessionState};

enum Standing {
    Unspent,
    /// Spent by this same client, which never got the successor that this salt made.
    Repeated([u8; 16]),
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
        let (digest, retry_key) =
            (Digest::of(token.expose()), retry_key.map(|key| Digest::of(key.expose())));
        let grant = self.transact(&call, move |tx| {
            let (session, generation) =
                sessions::by_token(tx.db, digest, tx.now)?.ok_or(Refusal::InvalidToken)?;
            match standing(&session, generation, retry_key, tx.settings, tx.now) {
                Standing::Unspent => tx.rotate(session, &token, retry_key),
                Standing::Repeated(salt) => {
                    sessions::note_access_token(tx.db, session.id, tx.access_expiry(&session))?;
                    tx.grant(session, tx.core.key.successor(&token, &salt))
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
        let digest = Digest::of(token.expose());
        let found = self.store.read(|db| sessions::by_token(db, digest, call.now))?;
        let found = found.filter(|(session, _)| session.transport == Transport::Cookies);
        let (session, generation) = found.ok_or(Refusal::InvalidToken)?;
        if !matches!(
            standing(&session, generation, None, self.settings(), call.now),
            Standing::Stolen
        ) {
            return Ok(Caller::new(self, session.user, session.id, client));
        }
        self.transact(&call, move |tx| Err(tx.raise_alarm(&session)?)).await
    }
}

fn standing(
    session: &SessionState,
    generation: i64,
    retry_key: Option<Digest>,
    settings: &Settings,
    now: Timestamp,
) -> Standing {
    let grace = match session.transport {
        Transport::Body => settings.tokens.refresh_grace,
        Transport::Cookies => settings.cookies.refresh_grace,
    };
    // A racing call may have read the clock before the winner did, so zero needs its own test.
    let is_within_grace = !grace.is_zero() && now < session.rotated_at + grace;
    let repeats_key = retry_key.is_some() && retry_key == session.retry_key_hash;
    match (session.generation - generation, session.successor_salt) {
        (0, _) => Standing::Unspent,
        (1, Some(salt)) if repeats_key || is_within_grace => Standing::Repeated(salt),
        _ => Standing::Stolen,
    }
}

impl Tx<'_> {
    fn rotate(
        &self,
        mut session: SessionState,
        spent: &RefreshToken,
        retry_key: Option<Digest>,
    ) -> Result<Grant> {
        let salt = random::bytes()?;
        let successor = self.core.key.successor(spent, &salt);
        session.generation += 1;
        session.rotated_at = self.now;
        session.expires_at = self.session_expiry(session.created_at);
        session.successor_salt = Some(salt);
        session.retry_key_hash = retry_key;
        // The expiry can lie in the past if `session_max` was lowered.
        let is_rotated = session.expires_at > self.now
            && sessions::rotate(
                self.db,
                &session,
                self.client,
                Digest::of(successor.expose()),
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
