//! ID tokens that a client shows back to us, at a sign-in or a logout.

use super::{OpenId, WayBack};
use crate::app::sessions::{Caller, theft};
use crate::crypto::id_token::{self, Hint};
use crate::domain::{IdToken, UserId};
use crate::error::Result;

impl OpenId<'_> {
    /// Whom a token names. This can only narrow who is let through, so it need not be verified,
    /// and goes on working once its key is gone.
    pub fn subject_of(&self, hint: &IdToken) -> Option<UserId> {
        Hint::unverified(hint).map(|hint| hint.sub)
    }

    /// Ends the session of a hint, expired or not. Its key may be gone, so it is enough that it names
    /// a client's live session, which nobody can guess. Returns whether the hint is surely `caller`'s
    /// own: no other site could then have made them ask.
    pub async fn log_out_by(&self, token: &IdToken, caller: Option<&Caller>) -> Result<bool> {
        let Some(hint) = Hint::unverified(token) else { return Ok(false) };
        let session = self.call.look(|tx| theft::live(tx, hint.sid))?;
        if session.is_some_and(|it| {
            it.user.id == hint.sub && it.delegation.is_some_and(|it| it.client == hint.aud)
        }) {
            self.sessions().log_out(hint.sid).await?;
        }
        let is_ours =
            self.public_keys()?.iter().any(|key| id_token::is_signed_by(token, &key.public));
        Ok(is_ours && caller.is_some_and(|caller| caller.user().id == hint.sub))
    }

    /// `None` unless `uri` is registered for the client that the hint, or else `client_id`, names.
    pub fn way_out(
        &self,
        hint: Option<&IdToken>,
        client_id: Option<&str>,
        uri: &str,
    ) -> Result<Option<WayBack>> {
        let hinted = hint.and_then(Hint::unverified).map(|hint| hint.aud.to_string());
        let Some(id) =
            hinted.as_deref().or(client_id).filter(|id| client_id.is_none_or(|it| it == *id))
        else {
            return Ok(None);
        };
        let client = self.client(id)?.map(|(client, _)| client);
        Ok(client
            .filter(|it| {
                it.redirects.iter().chain(&it.logout_redirects).any(|ours| ours.admits(uri))
            })
            .map(|client| WayBack { client, uri: uri.to_owned() }))
    }
}
