//! Listing and ending sessions.

use super::transaction::{By, Call, Tx};
use super::{Actor, App, Caller};
use crate::crypto::Digest;
use crate::domain::{
    AccessToken, Client, Event, RefreshToken, Refusal, Session, SessionId, UserId,
};
use crate::error::Result;
use crate::store::sessions::{self, Ending};

impl App {
    /// Succeeds also when the session has already ended.
    pub async fn logout(&self, token: &RefreshToken, client: &Client) -> Result<()> {
        match self.core.key.refresh_tokens.session_of(token) {
            Some(session) => self.log_out(self.call(client, By::Anonymous), session).await,
            None => Ok(()),
        }
    }

    /// Succeeds also when the session has already ended.
    pub async fn logout_bearer(&self, token: &AccessToken, client: &Client) -> Result<()> {
        let call = self.call(client, By::Anonymous);
        let session = self.session_named_by(token, call.now)?;
        self.log_out(call, session).await
    }

    async fn log_out(&self, call: Call, session: SessionId) -> Result<()> {
        self.transact(&call, move |tx| {
            let Some(user) = sessions::owner(tx.db, session, None, tx.now)? else { return Ok(()) };
            sessions::end(tx.db, user.id, Ending::Only(session), tx.now)?;
            tx.audit_own(Event::Logout, &user, Some(&format!("session {session}")))
        })
        .await
    }

    pub fn own_sessions(&self, caller: &Caller) -> Result<Vec<Session>> {
        self.store.read(|db| {
            sessions::of_user(db, caller.user().id, Some(caller.session()), self.clock.now())
        })
    }

    /// One of the caller's sessions, or all of them.
    pub async fn end_own_sessions(
        &self,
        caller: &Caller,
        only: Option<SessionId>,
    ) -> Result<usize> {
        let id = caller.user().id;
        self.transact(&caller.call(self), move |tx| tx.revoke(id, only)).await
    }

    pub fn sessions_of(&self, actor: &Actor, id: UserId) -> Result<Vec<Session>> {
        let (call, user) = (actor.call(self), self.user(actor, id)?);
        self.store.read(|db| sessions::of_user(db, user.id, call.by.session(), call.now))
    }

    pub async fn revoke_sessions(
        &self,
        actor: &Actor,
        id: UserId,
        only: Option<SessionId>,
    ) -> Result<usize> {
        self.transact(&actor.call(self), move |tx| tx.revoke(id, only)).await
    }

    pub async fn revoke_everyones_sessions(&self, actor: &Actor) -> Result<usize> {
        self.transact(&actor.call(self), |tx| {
            let ended = sessions::end_everyones(tx.db, tx.now)?;
            tx.audit(Event::SessionsRevoked, None, Some(&format!("everyone's ({ended})")))?;
            Ok(ended)
        })
        .await
    }

    /// Ended sessions whose access tokens have not expired yet, and a tag that changes with the list.
    pub async fn revocations(&self) -> Result<(Vec<SessionId>, String)> {
        let now = self.clock.now();
        self.scan(move |db| {
            let ids = sessions::revoked(db, now)?;
            let tag = Digest::of(&ids.iter().map(SessionId::to_string).collect::<String>());
            Ok((ids, tag.to_hex()))
        })
        .await
    }
}

impl Tx<'_> {
    /// All of the user's sessions but the one that is asking.
    pub fn end_other_sessions(&self, user: UserId) -> Result<()> {
        sessions::end(
            self.db,
            user,
            self.by.session().map_or(Ending::All, Ending::AllBut),
            self.now,
        )
        .map(drop)
    }

    fn revoke(&self, id: UserId, only: Option<SessionId>) -> Result<usize> {
        let user = self.user(id)?;
        let ended = sessions::end(self.db, id, only.map_or(Ending::All, Ending::Only), self.now)?;
        let detail = match only {
            Some(_) if ended == 0 => return Err(Refusal::NotFound.into()),
            Some(session) => format!("session {session}"),
            None => format!("all ({ended})"),
        };
        self.audit(Event::SessionsRevoked, Some(&user), Some(&detail))?;
        Ok(ended)
    }
}
