//! Refresh tokens: a session's id, 256 secret bits, and a tag over both.
//!
//! Only the SHA-256 in the session's row makes a token work. The tag proves that we once issued
//! it, which is how any spent token is known again without a row for each. With such rows, one
//! user refreshing in a loop could fill the disk.

use aws_lc_rs::hmac;
use base64::prelude::*;
use subtle::ConstantTimeEq;
use uuid::Uuid;
use zeroize::Zeroizing;

use super::random;
use crate::domain::{RefreshToken, SessionId};
use crate::error::Result;

const SECRET_BYTES: usize = 32;
const TAG_BYTES: usize = 16;

pub struct RefreshTokens {
    pub(super) tags: hmac::Key,
    pub(super) successors: hmac::Key,
}

impl RefreshTokens {
    pub fn first(&self, session: SessionId) -> Result<RefreshToken> {
        Ok(self.assemble(session, &*Zeroizing::new(random::bytes::<SECRET_BYTES>()?)))
    }

    /// The token that follows `spent`. An honest retry derives it again, so it is never stored.
    /// The salt is new at each rotation: an old token and the key do not reveal later ones.
    pub fn successor(
        &self,
        session: SessionId,
        spent: &RefreshToken,
        salt: &[u8; 32],
    ) -> RefreshToken {
        let mut secret = hmac::Context::with_key(&self.successors);
        secret.update(salt);
        secret.update(spent.expose().as_bytes());
        self.assemble(session, secret.sign().as_ref())
    }

    /// The session that we issued `token` for, whether or not it has been spent.
    pub fn session_of(&self, token: &RefreshToken) -> Option<SessionId> {
        let bytes = Zeroizing::new(BASE64_URL_SAFE_NO_PAD.decode(token.expose()).ok()?);
        let (body, tag) = bytes.split_last_chunk::<TAG_BYTES>()?;
        let is_ours = bool::from(hmac::sign(&self.tags, body).as_ref()[..TAG_BYTES].ct_eq(tag));
        body.first_chunk().filter(|_| is_ours).map(|id| Uuid::from_bytes(*id).into())
    }

    fn assemble(&self, session: SessionId, secret: &[u8]) -> RefreshToken {
        let body = Zeroizing::new([session.as_bytes(), secret].concat());
        let tag = hmac::sign(&self.tags, &body);
        BASE64_URL_SAFE_NO_PAD
            .encode(Zeroizing::new([&body, &tag.as_ref()[..TAG_BYTES]].concat()))
            .into()
    }
}
