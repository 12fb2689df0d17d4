//! Spending a refresh token for its successor.

use super::Sessions;
use super::theft::{self, Standing};
use super::tokens::{self, Grant, Tokens};
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, random};
use crate::domain::{RefreshToken, Refusal, RetryKey, Transport};
use crate::error::Result;
use crate::store::sessions::{self, Rotation, SessionState};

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
            let session = theft::live(tx, id)?.ok_or(Refusal::InvalidToken)?;
            match theft::standing(tx, &session, Digest::of(token.expose()), retry_key)? {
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
        tokens::issue(self.call.app, grant.await?)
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
        offered_at: tx.now,
        is_unseen: session.transport == Transport::Cookies,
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
