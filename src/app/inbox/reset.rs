//! Choosing a new password through a mailed link.

use super::Inbox;
use crate::app::account::changes;
use crate::app::shared::{limits, log, new_password, post};
use crate::crypto::Digest;
use crate::domain::{Email, Event, LinkToken, Password, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::users;

impl Inbox<'_> {
    /// Answers alike whether or not the address has an account.
    pub async fn request_password_reset(&self, email: Email) -> Result<()> {
        self.call.app.settings().require_mail()?;
        self.call
            .transact(move |tx| {
                limits::count(tx, Kind::ResetLink, &email)?;
                let user = users::by_email(tx.db, &email)?.filter(|user| !user.disabled);
                user.map_or(Ok(()), |user| {
                    post::send_reset_link(tx, &user, |token, ttl| Topic::ResetPassword(token, ttl))
                })
            })
            .await
    }

    /// Signs nobody in, and leaves the second factor as it is.
    pub async fn reset_password(&self, token: &LinkToken, new: Password) -> Result<()> {
        self.call.app.settings().require_mail()?;
        let token = Digest::of(token.expose());
        let user = self.call.look(|tx| {
            post::link_owner(
                tx,
                links::peek(tx.db, token, Purpose::ResetPassword, tx.now)?.as_ref(),
            )
        })?;
        let hash = new_password::vet_and_hash(&self.call, "newPassword", new, &user).await?;
        self.call
            .transact(move |tx| {
                let link = links::spend(tx.db, token, Purpose::ResetPassword, tx.now)?;
                // The link went to this address, so following it proves the address too.
                let user = User { email_verified: true, ..post::link_owner(tx, link.as_ref())? };
                users::update(tx.db, &user)?;
                changes::replace_password(tx, &user, &hash)?;
                limits::let_past_networks(tx, &user.email)?;
                log::write_own(tx, Event::PasswordReset, &user, None)
            })
            .await
    }
}
