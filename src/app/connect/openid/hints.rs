//! ID tokens that a client shows back to us, at a sign-in or a logout.

use super::{OpenId, WayBack};
use crate::app::sessions::Caller;
use crate::crypto::id_token::{self, Hint};
use crate::domain::{IdToken, UserId};
use crate::error::Result;

impl OpenId<'_> {
    /// Whom a token names. This can only narrow who is let through, so it need not be verified,
    /// and goes on working once its key is gone.
    pub fn subject_of(&self, hint: &IdToken) -> Option<UserId> {
        Hint::unverified(hint).map(|hint| hint.sub)
    }

    /// Ends the session of a hint that we signed, expired or not. Returns whether the hint is
    /// `caller`'s own: no other site could then have made them ask.
    pub async fn log_out_by(&self, token: &IdToken, caller: Option<&Caller>) -> Result<bool> {
        let is_ours =
            self.public_keys()?.iter().any(|key| id_token::is_signed_by(token, &key.public));
        let Some(hint) = Hint::unverified(token).filter(|_| is_ours) else { return Ok(false) };
        self.sessions().log_out(hint.sid).await?;
        Ok(caller.is_some_and(|caller| caller.user().id == hint.sub))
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
