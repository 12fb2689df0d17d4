//! Showing every factor again.

use super::Account;
use crate::app::shared::limits;
use crate::app::shared::transaction::Tx;
use crate::app::sign_in::password::prove_password;
use crate::app::sign_in::second_factor;
use crate::domain::{Password, SecondFactor, User};
use crate::error::Result;
use crate::store::attempts::Kind;

/// What a signed-in user shows again before a change that a stolen session must not make.
pub struct Confirmation {
    pub password: Password,
    pub second_factor: Option<SecondFactor>,
}

impl Account<'_> {
    /// Runs `work` once the caller has shown every factor again.
    pub(super) async fn confirmed<T: Send + 'static>(
        &self,
        confirmation: Confirmation,
        work: impl FnOnce(&Tx, User) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let email = &self.caller.user().email;
        let turn = limits::turn(&self.call, Kind::Password, email).await?;
        let proof = prove_password(&turn, &self.call, email, confirmation.password).await?;
        drop(turn);
        self.call
            .transact(move |tx| {
                let proof =
                    second_factor::complete(tx, proof, confirmation.second_factor.as_ref())?;
                work(tx, proof.user(tx)?)
            })
            .await
    }
}
