//! Clients' sessions: finding one by its token, and keeping them with their browser.

use super::client_access::ClientAccess;
use super::{Sessions, Tokens, theft};
use crate::crypto::Digest;
use crate::domain::{AccessToken, RefreshToken, Refusal, SessionId};
use crate::error::Result;
use crate::store::sessions::{self, SessionState};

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
    pub(in crate::app) fn behind_refresh_token(
        &self,
        token: &RefreshToken,
    ) -> Result<Option<SessionState>> {
        self.live(self.call.app.core.key.refresh_tokens.session_of(token))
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
