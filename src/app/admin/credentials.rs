//! Setting another user's password, email or second factor.

use super::{Admin, confirming};
use crate::app::account::{TotpSetup, admins, changes};
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, link, log, new_password, post};
use crate::app::sign_in::second_factor;
use crate::domain::{Email, Event, Password, RecoveryCode, Refusal, Role, TotpCode, User, UserId};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::attempts::Kind;
use crate::store::endings::Ending;
use crate::store::links::{self, Purpose};

impl Admin<'_> {
    pub async fn set_password(&self, id: UserId, new: Password) -> Result<()> {
        let hash = new_password::vet_and_hash(&self.call, "password", new, &self.user(id)?).await?;
        self.call
            .transact(move |tx| {
                let user = confirming::changeable(tx, id)?;
                changes::replace_password(tx, &user, Some(&hash))?;
                settle_disputes(tx, &user)?;
                post::notify(tx, &user, &Topic::PasswordChanged)?;
                limits::let_past_networks(tx, &user.email)?;
                log::write(tx, Event::PasswordChanged, Some(&user), None)
            })
            .await
    }

    pub async fn unlock_user(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let user = confirming::changeable(tx, id)?;
                limits::forget(tx, &user.email, None)?;
                limits::let_past_networks(tx, &user.email)?;
                log::write(tx, Event::UserUnlocked, Some(&user), None)
            })
            .await
    }

    /// The user gets the same mail as if they had asked for it.
    pub async fn send_password_reset(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let user = confirming::changeable(tx, id)?;
                if user.disabled {
                    return Err(Refusal::UserDisabled.into());
                }
                // An allowance of its own, which strangers cannot use up.
                limits::count(tx, Kind::Notice("reset_by_admin"), &user.email)?;
                link::send_reset(tx, &user, |token, ttl| Topic::ResetByShop(token, ttl)).map(drop)
            })
            .await
    }

    pub fn offer_totp(&self, user: &User) -> TotpSetup {
        TotpSetup::offer(self.call.app, user)
    }

    /// Enrolment at the operator's terminal. It is not limited: the secret is on their screen.
    pub async fn enroll_totp(
        &self,
        id: UserId,
        setup: &TotpSetup,
        code: TotpCode,
    ) -> Result<Vec<RecoveryCode>> {
        let secret = self.call.app.core.key.seal_totp_secret(id, &setup.secret)?;
        self.call
            .transact(move |tx| {
                let step = second_factor::totp_step(tx, id, &secret, &code)?
                    .ok_or(Refusal::InvalidTotp)?;
                changes::enable_totp(tx, &confirming::changeable(tx, id)?, &secret, step)
            })
            .await
    }

    /// For a lost phone. Does nothing if the user has no second factor.
    pub async fn disable_totp(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let user = confirming::changeable(tx, id)?;
                // An admin's own factor must not fall to their stolen token alone.
                if matches!(tx.by, By::User { id: asker, .. } if *asker == id) {
                    return Err(Refusal::Forbidden.into());
                }
                if user.totp_enabled { changes::disable_totp(tx, &user) } else { Ok(()) }
            })
            .await
    }
}

/// The new email starts unconfirmed. The old one gets no link to undo this: it may be the thief's.
pub(super) fn set_email(tx: &Tx, user: &User, new: &Email) -> Result<()> {
    confirming::insist_for(tx, user.role)?;
    confirming::require_for_handover(tx)?;
    let moved = changes::replace_email(tx, user, new, Ending::All)?;
    settle_disputes(tx, user)?;
    post::notify(tx, user, &Topic::EmailChanged(new))?;
    if user.role == Role::Admin {
        admins::announce(tx, &moved, AdminChange::EmailChanged)?;
    }
    log::write(tx, Event::EmailChanged, Some(user), Some(&format!("to {new}")))
}

/// An admin has decided whose account this is, so no former email may take it back.
fn settle_disputes(tx: &Tx, user: &User) -> Result<()> {
    links::delete(tx.db, user.id, &[Purpose::UndoEmailChange])
}
