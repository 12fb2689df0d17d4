//! The access token of a client that is not the shop's own app. It is sealed and no JWT, so not
//! even a careless service can take it for a login's. Only userinfo and revocation read it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::app::shared::state::App;
use crate::app::shared::ticket;
use crate::crypto::ticket::Ticketed;
use crate::domain::{AccessToken, SessionId};
use crate::error::Result;

#[derive(Serialize, Deserialize)]
pub(super) struct ClientAccess {
    pub session: SessionId,
    pub expires_at: i64,
}

impl Ticketed for ClientAccess {
    const PURPOSE: &str = "client access";
    /// Each says when it expires.
    const LIFETIME: Duration = Duration::MAX;
}

impl ClientAccess {
    pub fn seal(&self, app: &App) -> Result<AccessToken> {
        Ok(ticket::issue(app, self)?.expose().to_owned().into())
    }

    /// The session that an unexpired one names, whether or not it still lives.
    pub fn session_named_by(app: &App, token: &AccessToken) -> Option<SessionId> {
        let now = app.now();
        let access: Self =
            app.core.key.tickets.open(&token.expose().to_owned().into(), now)?.content;
        (now.millis() < access.expires_at).then_some(access.session)
    }
}
