//! Checking an access token.

use super::Sessions;
use super::caller::Caller;
use crate::app::shared::signatures::Signed;
use crate::crypto::Digest;
use crate::crypto::access_token::{self, Claims, Jwk};
use crate::domain::{AccessToken, KeyId, Refusal, SessionId, Timestamp};
use crate::error::Result;
use crate::store::{keys, sessions};

impl Sessions<'_> {
    pub fn authenticate(&self, token: &AccessToken) -> Result<Caller> {
        let now = self.call.app.now();
        let signed = self.signed(token, now)?;
        let owner = self
            .call
            .app
            .store
            .read(|db| sessions::owner(db, signed.session, Some(signed.key), now))?;
        Ok(Caller::new(
            self.call.app,
            owner.ok_or(Refusal::InvalidToken)?,
            signed.session,
            self.call.client.clone(),
        ))
    }

    /// The claims of a token that another service should honour.
    pub fn introspect(&self, token: &AccessToken) -> Result<Option<Claims>> {
        match self.authenticate(token) {
            Ok(caller) if !caller.must_enroll() => {
                Ok(self.verify_signature(token, self.call.app.now())?.map(|(claims, _)| claims))
            }
            Err(error) if !error.is(Refusal::InvalidToken) => Err(error),
            _ => Ok(None),
        }
    }

    /// The session that an unexpired token of ours names, whether or not it still lives.
    pub(super) fn session_named_by(
        &self,
        token: &AccessToken,
        now: Timestamp,
    ) -> Result<SessionId> {
        self.signed(token, now).map(|signed| signed.session)
    }

    fn signed(&self, token: &AccessToken, now: Timestamp) -> Result<Signed> {
        let digest = Digest::of(token.expose());
        let signed = match self.call.app.signatures.checked.get(&digest) {
            Some(signed) => signed,
            None => {
                let (claims, key) =
                    self.verify_signature(token, now)?.ok_or(Refusal::InvalidToken)?;
                let signed = Signed {
                    session: claims.sid,
                    key,
                    expires_at: Timestamp::from_seconds(claims.exp),
                };
                self.call.app.signatures.checked.insert(digest, signed);
                signed
            }
        };
        if now < signed.expires_at { Ok(signed) } else { Err(Refusal::InvalidToken.into()) }
    }

    fn verify_signature(
        &self,
        token: &AccessToken,
        now: Timestamp,
    ) -> Result<Option<(Claims, KeyId)>> {
        let Some(id) = access_token::key_id(token) else { return Ok(None) };
        let key = self
            .call
            .app
            .store
            .read(|db| keys::verifying(db, now))?
            .into_iter()
            .find(|key| key.id == id);
        let claims =
            key.and_then(|key| self.call.app.signatures.verifier.verify(token, &key.point));
        Ok(claims.map(|claims| (claims, id)))
    }

    pub fn jwks(&self) -> Result<Vec<Jwk>> {
        Ok(self
            .call
            .app
            .store
            .read(|db| keys::verifying(db, self.call.app.now()))?
            .iter()
            .map(|key| Jwk::new(key.id, &key.point))
            .collect())
    }
}
