//! The one record of who has shown what.

use crate::app::shared::transaction::Tx;
use crate::domain::{Method, Methods, Refusal, Timestamp, User, UserId};
use crate::error::Result;
use crate::store::users;

/// What someone has shown, and when. Only the ways in, which check credentials, can make one.
#[derive(Clone, Copy)]
pub struct Proof {
    user: UserId,
    credential_version: i64,
    methods: Methods,
    at: Timestamp,
}

impl Proof {
    /// `user` is the account as it stood when the credential was read.
    pub(super) fn new(user: &User, method: Method, at: Timestamp) -> Self {
        Self {
            user: user.id,
            credential_version: user.credential_version,
            methods: method.into(),
            at,
        }
    }

    pub(super) fn and(self, method: Method, at: Timestamp) -> Self {
        Self { methods: self.methods.and(method), at, ..self }
    }

    pub fn owner(self) -> UserId {
        self.user
    }

    pub fn methods(self) -> Methods {
        self.methods
    }

    pub fn at(self) -> Timestamp {
        self.at
    }

    /// Checking a credential takes long enough for it to change, or for the user to be disabled,
    /// and then the proof is void.
    pub fn user(self, tx: &Tx) -> Result<User> {
        let user = users::by_id(tx.db, self.user)?
            .filter(|user| !user.disabled && user.credential_version == self.credential_version);
        Ok(user.ok_or(Refusal::InvalidCredentials)?)
    }
}
