//! Finding a client's session by one of its tokens.

use super::client_access::ClientAccess;
use super::{Sessions, theft};
use crate::domain::{AccessToken, RefreshToken, Refusal, SessionId};
use crate::error::Result;
use crate::store::sessions::SessionState;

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

    fn live(&self, id: Option<SessionId>) -> Result<Option<SessionState>> {
        id.map_or(Ok(None), |id| self.call.look(|tx| theft::live(tx, id)))
    }
}
