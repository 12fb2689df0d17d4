//! Proving and changing an email address.

use super::transaction::{By, Tx};
use super::{Actor, App, Caller, Confirmation};
use crate::crypto::Digest;
use crate::domain::{Client, Email, Event, LinkToken, Refusal, User, UserId};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::sessions::{self, Ending};
use crate::store::users;

impl App {
    /// Answers alike whether or not the address has an account.
    pub async fn resend_verification(&self, email: Email, client: &Client) -> Result<()> {
        self.settings().require_mail()?;
        self.transact(&self.call(client, By::Anonymous), move |tx| {
            tx.count_attempt(Kind::VerifyLink, &email)?;
            let user = users::by_email(tx.db, &email)?
                .filter(|user| !user.disabled && !user.email_verified);
            user.map_or(Ok(()), |user| tx.send_verification(&user))
        })
        .await
    }

    /// Nothing changes until the new address confirms. Answers alike if it is taken.
    pub async fn request_email_change(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
        new: Email,
    ) -> Result<()> {
        let ttl = self.settings().require_mail()?.verify_ttl;
        self.confirmed(caller, confirmation, move |tx, user| {
            tx.count_attempt(Kind::ChangeLink, &new)?;
            if users::by_email(tx.db, &new)?.is_none() {
                let token = tx.new_link(&user, Purpose::ChangeEmail, &new, ttl)?;
                tx.post(&user, &new, &Topic::ConfirmNewEmail(&token, ttl))?;
            }
            tx.audit(Event::EmailChangeRequested, Some(&user), Some(&format!("to {new}")))
        })
        .await
    }

    /// Takes the link of a verification or of a change.
    pub async fn verify_email(&self, token: &LinkToken, client: &Client) -> Result<()> {
        self.settings().require_mail()?;
        let token = Digest::of(token.expose());
        self.transact(&self.call(client, By::Anonymous), move |tx| {
            if let Some(link) = links::spend(tx.db, token, Purpose::ChangeEmail, tx.now)? {
                let user = tx.link_owner(Some(&link))?;
                tx.replace_email(
                    &user,
                    &link.email,
                    true,
                    link.asked_by.map_or(Ending::All, Ending::AllBut),
                )?;
                return tx.audit_own(
                    Event::EmailChanged,
                    &user,
                    Some(&format!("to {}", link.email)),
                );
            }
            let link = links::spend(tx.db, token, Purpose::VerifyEmail, tx.now)?;
            let user = User { email_verified: true, ..tx.link_owner(link.as_ref())? };
            users::update(tx.db, &user)?;
            tx.audit_own(Event::EmailVerified, &user, None)
        })
        .await
    }

    /// The new address starts unverified.
    pub async fn set_email(&self, actor: &Actor, id: UserId, new: Email) -> Result<User> {
        self.transact(&actor.call(self), move |tx| {
            let user = tx.user(id)?;
            if user.email != new {
                tx.replace_email(&user, &new, false, Ending::All)?;
                tx.audit(Event::EmailChanged, Some(&user), Some(&format!("to {new}")))?;
            }
            tx.user(id)
        })
        .await
    }
}

impl Tx<'_> {
    pub fn send_verification(&self, user: &User) -> Result<()> {
        let ttl = self.settings.require_mail()?.verify_ttl;
        let token = self.new_link(user, Purpose::VerifyEmail, &user.email, ttl)?;
        self.post(user, &user.email, &Topic::VerifyEmail(&token, ttl))
    }

    /// Links that went to the old address stop working, and that address is told.
    fn replace_email(
        &self,
        user: &User,
        new: &Email,
        verified: bool,
        ending: Ending,
    ) -> Result<()> {
        if !users::set_email(self.db, user.id, new, verified)? {
            return Err(Refusal::EmailTaken.into());
        }
        links::delete(self.db, user.id, None)?;
        sessions::end(self.db, user.id, ending, self.now)?;
        self.notify(user, &Topic::EmailChanged(new))
    }
}
