//! Ending sessions.

use super::Sessions;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{eviction, log};
use crate::crypto::Digest;
use crate::domain::{
    AccessToken, ClientId, Event, Eviction, RefreshToken, Refusal, SessionId, Timestamp, User,
    UserId,
};
use crate::error::Result;
use crate::store::endings::{self, Ending};
use crate::store::logouts;
use crate::store::sessions::{self, Presence};

impl Sessions<'_> {
    /// Succeeds also when the session has already ended, and when the token's theft ends it.
    pub async fn logout(&self, token: &RefreshToken) -> Result<()> {
        if let Err(error) = self.inspect(token).await
            && !error.is(Refusal::TokenReused)
        {
            return Err(error);
        }
        match self.call.app.core.key.refresh_tokens.session_of(token) {
            Some(session) => self.log_out(session).await,
            None => Ok(()),
        }
    }

    /// Succeeds also when the session has already ended.
    pub async fn logout_bearer(&self, token: &AccessToken) -> Result<()> {
        let session = self.session_named_by(token, self.call.app.now())?;
        self.log_out(session).await
    }

    pub(in crate::app) async fn log_out(&self, session: SessionId) -> Result<()> {
        // One that only looks expired, to a clock that runs ahead, would come back to life.
        let find = move |tx: &Tx| {
            sessions::presence(tx.db, sessions::latest(tx.db, session)?, None, Timestamp::START)
        };
        // A browser shows several tokens of one session, and only the first needs the writer.
        if self.call.look(find)?.is_none() {
            return Ok(());
        }
        self.call
            .even_if_left()
            .transact(move |tx| {
                let Some(Presence { user, .. }) = find(tx)? else { return Ok(()) };
                endings::end(tx.db, user.id, Ending::LoggedOut(session), tx.now)?;
                log::write_own(tx, Event::Logout, &user, Some(&format!("session {session}")))
            })
            .await
    }

    /// Ended sessions whose access tokens have not expired yet, and a tag that changes with the list.
    pub async fn revocations(&self) -> Result<(Vec<SessionId>, String)> {
        let now = self.call.app.now();
        self.call
            .app
            .scan(move |db| {
                let ids = endings::revoked(db, now)?;
                let tag = Digest::of(&ids.iter().map(SessionId::to_string).collect::<String>());
                Ok((ids, tag.to_hex()))
            })
            .await
    }
}

/// Each client's sessions are counted apart, so that no client can push out the user's own.
pub fn make_room(tx: &Tx, user: &User, client: Option<ClientId>) -> Result<()> {
    let most = tx.settings.limits.sessions_per_user;
    if endings::end(tx.db, user.id, Ending::AllButNewest(most, client), tx.now)? > 0 {
        log::write_own(tx, Event::SessionsRevoked, user, Some("the oldest, to make room"))?;
    }
    client.map_or(Ok(()), |client| logouts::bound(tx.db, user.id, client, most, tx.now))
}

pub fn revoke(tx: &Tx, id: UserId, only: Option<SessionId>) -> Result<usize> {
    let user = tx.user(id)?;
    let ended = match only {
        Some(session) => end_suspect(tx, &user, session)?,
        None => eviction::evict(tx, &user, Eviction::Revoked)?,
    };
    let detail = match only {
        Some(_) if ended == 0 => return Err(Refusal::NotFound.into()),
        Some(session) => format!("session {session}"),
        None => format!("all ({ended})"),
    };
    log::write(tx, Event::SessionsRevoked, Some(&user), Some(&detail))?;
    Ok(ended)
}

/// Ends one session that someone else may have used. Returns how many ended with it.
pub fn end_suspect(tx: &Tx, user: &User, session: SessionId) -> Result<usize> {
    eviction::evict(tx, user, Eviction::SessionEnded)?;
    endings::end(tx.db, user.id, Ending::Only(session), tx.now)
}
