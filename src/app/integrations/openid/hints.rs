//! ID tokens that a client shows back to us, at a sign-in or a logout.

use serde::Deserialize;

use super::{OpenId, WayBack};
use crate::app::sessions::{Caller, theft};
use crate::app::shared::transaction::Tx;
use crate::crypto::{Digest, id_token};
use crate::domain::{ClientId, IdToken, SessionId, Timestamp, UserId};
use crate::error::Result;
use crate::store::endings::{self, Ending};
use crate::store::{Db, keys, logouts};

/// The claims of an ID token that we signed, expired or not. It proves nothing of who shows it.
#[derive(Deserialize)]
pub struct Hint {
    sub: UserId,
    aud: ClientId,
    sid: SessionId,
    /// Release 2 wrote none.
    sign_in: Option<String>,
}

pub enum Hinted {
    Nothing,
    /// We did not sign it, or its key was retired at once.
    Unsound,
    Sound(Hint),
}

impl Hint {
    pub fn client(&self) -> String {
        self.aud.to_string()
    }

    pub fn subject(&self) -> UserId {
        self.sub
    }

    /// Whether it came from this very sign-in. Only then can no other site have made `caller` show it.
    pub fn is_of(&self, caller: &Caller) -> bool {
        self.sub == caller.user().id && self.sign_in == Some(name_of_sign_in(caller.session()))
    }
}

/// Names a browser's session and those that replace it.
pub(super) fn name_of_sign_in(session: SessionId) -> String {
    let [line, _] = session.line();
    Digest::of(&format!("sign-in {line}")).to_hex()[..32].to_owned()
}

impl OpenId<'_> {
    /// A client keeps its token long after the key has stopped signing.
    pub fn hint(&self, token: Option<&IdToken>) -> Result<Hinted> {
        let Some(token) = token else { return Ok(Hinted::Nothing) };
        let every_key = |db: &Db| keys::ID_TOKENS.verifying::<Vec<u8>>(db, Timestamp::START);
        let keys = self.call.app.store.read(every_key)?;
        let hint = keys.iter().find_map(|key| id_token::verified(token, &key.public));
        Ok(hint.map_or(Hinted::Unsound, Hinted::Sound))
    }

    /// Ends the client's own session. It is told so also if that has long expired, and so are the
    /// browser's other clients if the browser's has.
    pub async fn log_out_by(&self, hint: &Hint) -> Result<()> {
        self.sessions().log_out(hint.sid).await?;
        let (user, session) = (hint.sub, hint.sid);
        let Some(parent) = self.call.app.store.read(|db| logouts::parent_of(db, user, session))?
        else {
            return Ok(());
        };
        let end = move |tx: &Tx| {
            let ended = if theft::latest(tx, parent)?.is_some() { session } else { parent };
            endings::end(tx.db, user, Ending::LoggedOut(ended), tx.now).map(drop)
        };
        self.call.even_if_left().transact(end).await
    }

    /// `None` unless `uri` is registered for that client, letter for letter.
    pub fn way_out(&self, client_id: &str, uri: &str) -> Result<Option<WayBack>> {
        let client = self.client(client_id)?.map(|(client, _)| client);
        Ok(client
            .filter(|it| it.redirects.iter().chain(&it.logout_redirects).any(|ours| ours.is(uri)))
            .map(|client| WayBack { client, uri: uri.to_owned() }))
    }
}
