//! Clients' sessions: who may give one, finding one by its token, and keeping them with their browser.

use super::client_access::ClientAccess;
use super::{Caller, Sessions, Tokens, theft};
use crate::crypto::Digest;
use crate::domain::{AccessToken, ClientId, RefreshToken, Refusal, SessionId, Transport};
use crate::error::Result;
use crate::store::sessions::{self, SessionState};

/// A caller who may authorize a client. Only [`Sessions::in_browser`] can make one.
pub struct InBrowser(Caller);

impl InBrowser {
    pub fn caller(&self) -> &Caller {
        &self.0
    }
}

impl Sessions<'_> {
    /// For either kind of access token.
    pub(in crate::app) fn behind_access_token(
        &self,
        token: &AccessToken,
    ) -> Result<Option<SessionState>> {
        let id = match ClientAccess::session_named_by(self.call.app, token) {
            Some(id) => Some(id),
            None => match self.authenticate(token) {
                Err(error) if error.is(Refusal::InvalidToken) => None,
                caller => Some(caller?.session()),
            },
        };
        self.live(id)
    }

    /// Whether or not the token is spent.
    pub(super) fn behind_refresh_token(
        &self,
        token: &RefreshToken,
    ) -> Result<Option<SessionState>> {
        self.live(self.call.app.core.key.refresh_tokens.session_of(token))
    }

    /// Ends the session of a token of either kind, if that is `client`'s.
    pub(in crate::app) async fn revoke_for(&self, client: ClientId, token: &str) -> Result<()> {
        let app = self.call.app;
        let (refresh, access) = (RefreshToken::from(token.to_owned()), token.to_owned().into());
        let by_refresh = app.core.key.refresh_tokens.session_of(&refresh);
        let id = match by_refresh.or_else(|| ClientAccess::session_named_by(app, &access)) {
            Some(id) => id,
            None => match self.session_named_by(&access, app.now()) {
                Err(error) if error.is(Refusal::InvalidToken) => return Ok(()),
                id => id?,
            },
        };
        match self.call.look(|tx| theft::latest(tx, id))?.and_then(|it| it.delegation) {
            Some(it) if it.client == client && by_refresh.is_some() => self.logout(&refresh).await,
            Some(it) if it.client == client => self.log_out(id).await,
            _ => Ok(()),
        }
    }

    /// `caller`, if they showed both cookies of a browser's own session. Anyone can put an access
    /// token in a cookie, and its short life must not buy a client's refresh token.
    pub fn in_browser(&self, caller: Caller) -> Result<Option<InBrowser>> {
        let session = self.live(caller.has_refresh_token().then(|| caller.session()))?;
        Ok(session
            .is_some_and(|it| it.transport == Transport::Cookies)
            .then_some(InBrowser(caller)))
    }

    /// A browser has signed in again. What its earlier session gave to clients goes on with the new one.
    pub async fn pass_on_clients(&self, earlier: &RefreshToken, new: &Tokens) -> Result<()> {
        let (to, user) = (new.session, new.user.id);
        // A spent token is about to raise the alarm, which must end them.
        let is_unspent = |it: &SessionState| it.token_hash == Digest::of(earlier.expose());
        let Some(from) =
            self.behind_refresh_token(earlier)?.filter(|it| it.user.id == user && is_unspent(it))
        else {
            return Ok(());
        };
        self.call.transact(move |tx| sessions::pass_on_clients(tx.db, from.id, to, user)).await
    }

    fn live(&self, id: Option<SessionId>) -> Result<Option<SessionState>> {
        id.map_or(Ok(None), |id| self.call.look(|tx| theft::live(tx, id)))
    }
}
