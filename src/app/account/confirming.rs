//! Showing every factor again, before a change that a stolen session must not make.

use super::Account;
use crate::app::sessions::renewal::{self, Changed, Renewal};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, log};
use crate::app::sign_in::password::check_password;
use crate::app::sign_in::proof::Proof;
use crate::app::sign_in::second_factor;
use crate::domain::{Event, Password, Refusal, SecondFactor, User};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::sessions;

/// A session that was confirmed a moment ago needs neither part.
pub struct Confirmation {
    pub password: Option<Password>,
    pub second_factor: Option<SecondFactor>,
}

impl Account<'_> {
    /// For the next minutes, the session needs no further confirmation.
    pub async fn confirm(
        &self,
        password: Password,
        shown: Option<SecondFactor>,
        renewal: Renewal,
    ) -> Result<Changed<()>> {
        let (proof, session) = (self.prove(password).await?, self.caller.session());
        self.change(renewal, move |tx| {
            let proof = second_factor::complete(tx, proof, shown.as_ref())?;
            sessions::add_methods(tx.db, session, proof.methods())?;
            sessions::confirm(tx.db, session, proof.at())?;
            let detail = format!("session {session}, by {}", proof.methods().describe());
            let user = proof.user(tx)?;
            limits::forget(tx, &user.email, Some(Kind::UnprovenChange))?;
            log::write(tx, Event::SessionConfirmed, Some(&user), Some(&detail))
        })
        .await
    }

    /// Runs `work` once the caller has shown every factor again.
    pub(super) async fn confirmed<T: Send + 'static>(
        &self,
        confirmation: Confirmation,
        work: impl FnOnce(&Tx, User) -> Result<T> + Send + 'static,
    ) -> Result<Changed<T>> {
        let (Confirmation { password, second_factor }, id) = (confirmation, self.caller.user().id);
        let email = self.caller.user().email.clone();
        let proof = match password {
            Some(password) => Some(self.prove(password).await?),
            None => None,
        };
        self.change(Renewal::IfInCookies, move |tx| match proof {
            Some(proof) => work(tx, with_every_factor(tx, proof, second_factor.as_ref())?),
            None if tx.is_confirmed()? && limits::is_within(tx, Kind::UnprovenChange, &email)? => {
                work(tx, tx.user(id)?)
            }
            None => Err(Refusal::ConfirmationRequired.into()),
        })
        .await
    }

    /// Runs `work`, and replaces the asking session in the same transaction.
    pub(super) async fn change<T: Send + 'static>(
        &self,
        renewal: Renewal,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<Changed<T>> {
        let session = self.caller.session();
        let done =
            self.call.transact(move |tx| Ok((work(tx)?, renewal::replace(tx, session, renewal)?)));
        Changed::issue(self.call.app, done.await?)
    }

    async fn prove(&self, password: Password) -> Result<Proof> {
        check_password(&self.call, &self.caller.user().email, password).await
    }
}

/// The user of `proof`, once they have shown the second factor: now, or in confirming the session.
pub(super) fn with_every_factor(
    tx: &Tx,
    proof: Proof,
    shown: Option<&SecondFactor>,
) -> Result<User> {
    if shown.is_none() && tx.is_confirmed()? {
        return proof.user(tx);
    }
    second_factor::complete(tx, proof, shown)?.user(tx)
}
