//! Setting another user's password or second factor.

use std::time::Duration;

use super::Admin;
use super::authorizing::{Action, authorized};
use crate::app::account::{TotpSetup, changes};
use crate::app::shared::eviction::evict;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, link, log, new_password, post};
use crate::app::sign_in::second_factor;
use crate::domain::{
    Address, Event, Eviction, LinkToken, Password, RecoveryCode, Refusal, Timestamp, TotpCode,
    User, UserId,
};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::Purpose;

const TIME_TO_HAND_OVER: Duration = Duration::from_hours(24);

impl Admin<'_> {
    pub async fn set_password(&self, id: UserId, new: Password) -> Result<()> {
        let hash = new_password::vet_and_hash(&self.call, "password", new, &self.user(id)?).await?;
        self.call
            .transact(move |tx| {
                let user =
                    changes::note_password_given(tx, &authorized(tx, Action::SetWayIn, id)?)?;
                changes::replace_password(tx, &user, &hash, Eviction::PasswordAssigned)?;
                post::notify(tx, &user, &Topic::PasswordChanged)?;
                limits::let_past_networks(tx, &user.email)?;
                log::write(tx, Event::PasswordChanged, Some(&user), None)
            })
            .await
    }

    /// Says whether there was one. The sessions end either way.
    pub async fn remove_password(&self, id: UserId) -> Result<bool> {
        self.call
            .transact(move |tx| {
                let user = authorized(tx, Action::SetWayIn, id)?;
                if user.has_password {
                    evict(tx, &user, Eviction::PasswordReset)?;
                    post::notify(tx, &user, &Topic::PasswordRemoved)?;
                    log::write(tx, Event::PasswordChanged, Some(&user), Some("removed"))?;
                } else {
                    evict(tx, &user, Eviction::Revoked)?;
                    log::write(tx, Event::SessionsRevoked, Some(&user), None)?;
                }
                Ok(user.has_password)
            })
            .await
    }

    pub async fn unlock_user(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let action = if is_asker(tx, id) { Action::UnlockSelf } else { Action::Unlock };
                let user = authorized(tx, action, id)?;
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
                let user = resettable(tx, id)?;
                if user.email.is_placeholder() {
                    return Err(Refusal::NoInbox.into());
                }
                // An allowance of its own, which strangers cannot use up.
                limits::count(tx, Kind::Notice("reset_by_admin"), &user.email)?;
                link::send_reset(tx, &user, |token, ttl| Topic::ResetByShop(token, ttl)).map(drop)
            })
            .await
    }

    /// The link of that mail, whole, and its end. It opens the account, so only the operator gets it.
    pub async fn reset_link(&self, id: UserId) -> Result<(LinkToken, Timestamp)> {
        self.call
            .transact(move |tx| {
                if !matches!(tx.by, By::Operator { .. }) {
                    return Err(Refusal::Forbidden.into());
                }
                let user = resettable(tx, id)?;
                let link = link::plain(&user, Purpose::HandedReset);
                let token = link::issue(tx, &link, TIME_TO_HAND_OVER)?;
                log::write(tx, Event::PasswordResetRequested, Some(&user), Some("handed over"))?;
                Ok((link::url(tx, Address::Reset, &token), tx.now + TIME_TO_HAND_OVER))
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
                changes::enable_totp(tx, &authorized(tx, Action::SetWayIn, id)?, &secret, step)
            })
            .await
    }

    /// For a lost phone. Says whether there was one to remove.
    pub async fn disable_totp(&self, id: UserId) -> Result<bool> {
        self.call
            .transact(move |tx| {
                let user = authorized(tx, Action::SetWayIn, id)?;
                // An admin's own factor must not fall to their stolen token alone.
                if is_asker(tx, id) {
                    return Err(Refusal::Forbidden.into());
                }
                if user.totp_enabled {
                    changes::disable_totp(tx, &user)?;
                }
                Ok(user.totp_enabled)
            })
            .await
    }
}

fn is_asker(tx: &Tx, user: UserId) -> bool {
    matches!(tx.by, By::User { id, .. } if *id == user)
}

fn resettable(tx: &Tx, id: UserId) -> Result<User> {
    let user = authorized(tx, Action::SendReset, id)?;
    if user.disabled {
        return Err(Refusal::UserDisabled.into());
    }
    tx.settings.sign_in.require_password().map(|()| user)
}
