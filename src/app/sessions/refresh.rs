//! Spending a refresh token for its successor.

use super::Sessions;
use super::theft::{self, Standing};
use super::tokens::{self, Grant, Tokens};
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, random};
use crate::domain::{ClientId, RefreshToken, Refusal, RetryKey, Transport};
use crate::error::Result;
use crate::store::sessions::{self, Rotation, SessionState};

impl Sessions<'_> {
    pub async fn refresh(
        &self,
        token: RefreshToken,
        retry_key: Option<RetryKey>,
    ) -> Result<Tokens> {
        tokens::issue(self.call.app, self.refresh_as(None, token, retry_key).await?)
    }

    /// `client` is the OpenID client that has shown its credentials, if one has.
    pub(in crate::app) async fn refresh_as(
        &self,
        client: Option<ClientId>,
        token: RefreshToken,
        retry_key: Option<RetryKey>,
    ) -> Result<Grant> {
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
            let session = theft::latest(tx, id)?
                .filter(|it| may_refresh(tx, it, client))
                .ok_or(Refusal::InvalidToken)?;
            let shown = Digest::of(token.expose());
            if session.id != id {
                theft::excuse_replaced(tx, &session, shown)?;
                return Err(tx.commit_and_refuse(Refusal::InvalidToken));
            }
            match theft::standing(tx, &session, shown, retry_key)? {
                Standing::Unspent => rotate(tx, session, &token, retry_key),
                Standing::Repeated { salt, is_late } => {
                    if is_late {
                        // The browser's other tabs are reloading too, and get a grace of their own.
                        sessions::note_offer(tx.db, id, tx.now)?;
                        theft::trace(tx, &session)?;
                    }
                    sessions::note_access_token(tx.db, id, tokens::access_expiry(tx, &session))?;
                    tokens::grant(
                        tx,
                        session,
                        tx.core.key.refresh_tokens.successor(id, &token, &salt),
                    )
                }
            }
        });
        grant.await
    }
}

/// A client refreshes only its own sessions, and only the shop's own app may do so as a login does.
fn may_refresh(tx: &Tx, session: &SessionState, client: Option<ClientId>) -> bool {
    match &session.delegation {
        // Refused only afterwards, the token would be spent, and a retry would look like a theft.
        _ if client.is_some()
            && tokens::must_enroll(tx.settings, &session.user, session.methods) =>
        {
            false
        }
        Some(it) => it.is_offline() && client.map_or(it.is_own, |client| client == it.client),
        None => client.is_none(),
    }
}

fn rotate(
    tx: &Tx,
    mut session: SessionState,
    spent: &RefreshToken,
    retry_key_hash: Option<Digest>,
) -> Result<Grant> {
    // A thief who always refreshes first would make each of the owner's renewals look like a late retry.
    let was_retried_elsewhere = session.known_ips[1].is_some()
        && session.last_rotation.as_ref().is_some_and(|it| it.offered_at > session.rotated_at);
    let rotation = Rotation {
        spent_token_hash: Digest::of(spent.expose()),
        successor_salt: random::bytes()?,
        retry_key_hash,
        offered_at: tx.now,
        is_unseen: session.transport == Transport::Cookies && !was_retried_elsewhere,
    };
    let successor =
        tx.core.key.refresh_tokens.successor(session.id, spent, &rotation.successor_salt);
    session.token_hash = Digest::of(successor.expose());
    // A clock that runs behind must not shorten the session.
    session.rotated_at = session.rotated_at.max(tx.now);
    session.expires_at = tokens::session_expiry(tx, &session);
    let access_expires_at = tokens::access_expiry(tx, &session);
    if sessions::rotate(tx.db, &session, &rotation, tx.client, access_expires_at)? {
        tokens::grant(tx, session, successor)
    } else {
        Err(Refusal::InvalidToken.into())
    }
}
