//! Setting a password: by its owner, by the operator, or through a mailed link.

use std::time::Duration;

use super::transaction::{By, Call, Tx};
use super::{Actor, App, Caller};
use crate::crypto::hash_pool::Turn;
use crate::crypto::{Digest, password};
use crate::domain::{
    Client, Email, Event, LinkToken, Password, PasswordHash, Problem, User, UserId,
};
use crate::error::{Error, Result};
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::users;

/// A password that has passed the policy.
pub(super) struct Vetted(Password);

impl App {
    pub async fn change_password(
        &self,
        caller: &Caller,
        current: Password,
        new: Password,
    ) -> Result<()> {
        let (call, user) = (caller.call(self), caller.user());
        let turn = self.turn_for(&call, Kind::Password, &user.email).await?;
        let new = self.vet_password(&turn, &call, "newPassword", new, user).await?;
        let proof = self.prove_password(&turn, &call, &user.email, current).await?;
        let hash = self.hash_password(&turn, new).await?;
        drop(turn);
        self.transact(&call, move |tx| {
            let user = tx.proven_user(proof)?;
            tx.replace_password(&user, &hash)?;
            tx.audit(Event::PasswordChanged, Some(&user), None)
        })
        .await
    }

    pub async fn set_password(&self, actor: &Actor, id: UserId, new: Password) -> Result<()> {
        let call = actor.call(self);
        let hash = self.vet_and_hash(&call, "password", new, &self.user(actor, id)?).await?;
        self.transact(&call, move |tx| {
            let user = tx.user(id)?;
            tx.replace_password(&user, &hash)?;
            tx.audit(Event::PasswordChanged, Some(&user), None)
        })
        .await
    }

    /// Answers alike whether or not the address has an account.
    pub async fn request_password_reset(&self, email: Email, client: &Client) -> Result<()> {
        self.settings().require_mail()?;
        self.transact(&self.call(client, By::Anonymous), move |tx| {
            tx.count_attempt(Kind::ResetLink, &email)?;
            let user = users::by_email(tx.db, &email)?.filter(|user| !user.disabled);
            user.map_or(Ok(()), |user| {
                tx.send_reset_link(&user, |token, ttl| Topic::ResetPassword(token, ttl))
            })
        })
        .await
    }

    /// Signs nobody in, and leaves the second factor as it is.
    pub async fn reset_password(
        &self,
        token: &LinkToken,
        new: Password,
        client: &Client,
    ) -> Result<()> {
        self.settings().require_mail()?;
        let (call, token) = (self.call(client, By::Anonymous), Digest::of(token.expose()));
        let user = self.look(&call, |tx| {
            tx.link_owner(links::peek(tx.db, token, Purpose::ResetPassword, tx.now)?.as_ref())
        })?;
        let hash = self.vet_and_hash(&call, "newPassword", new, &user).await?;
        self.transact(&call, move |tx| {
            let link = links::spend(tx.db, token, Purpose::ResetPassword, tx.now)?;
            // The link went to this address, so following it proves the address too.
            let user = User { email_verified: true, ..tx.link_owner(link.as_ref())? };
            users::update(tx.db, &user)?;
            tx.replace_password(&user, &hash)?;
            tx.audit_own(Event::PasswordReset, &user, None)
        })
        .await
    }

    /// Anyone can ask for this work without ever reaching another limit, so it has its own.
    pub(super) async fn vet_password(
        &self,
        turn: &Turn<'_>,
        call: &Call,
        field: &str,
        password: Password,
        owner: &User,
    ) -> Result<Vetted> {
        let (policy, email) = (self.settings().passwords.policy, owner.email.clone());
        let mut flaws = policy.flaws(&password);
        if flaws.is_empty() {
            self.look(call, |tx| tx.check_limits(Kind::WeakPassword, &email))?;
            let personal =
                [owner.personal_words(), vec![self.settings().totp.issuer.clone()]].concat();
            let estimated = password.clone();
            match turn.run(move || estimated.guessability(&personal)).await? {
                Some(flaw) => flaws.push(flaw),
                None => return Ok(Vetted(password)),
            }
            self.transact(call, move |tx| tx.count_attempt(Kind::WeakPassword, &email)).await?;
        }
        Err(Error::Invalid(flaws.into_iter().map(|flaw| Problem::new(field, flaw)).collect()))
    }

    pub(super) async fn hash_password(
        &self,
        turn: &Turn<'_>,
        Vetted(password): Vetted,
    ) -> Result<PasswordHash> {
        let cost = self.settings().passwords.cost;
        turn.run(move || password::hash(&password, cost)).await?
    }

    pub(super) async fn vet_and_hash(
        &self,
        call: &Call,
        field: &str,
        password: Password,
        owner: &User,
    ) -> Result<PasswordHash> {
        let turn = self.hash_pool.turn(&call.client).await?;
        self.hash_password(&turn, self.vet_password(&turn, call, field, password, owner).await?)
            .await
    }
}

impl Tx<'_> {
    /// Whatever the old password had opened closes with it, except the session that is asking.
    fn replace_password(&self, user: &User, hash: &PasswordHash) -> Result<()> {
        users::set_password(self.db, user.id, hash)?;
        self.end_other_sessions(user.id)?;
        links::delete(self.db, user.id, None)?;
        self.forget_attempts(&user.email, Some(Kind::Password))?;
        self.notify(user, &Topic::PasswordChanged)
    }

    pub fn send_reset_link(
        &self,
        user: &User,
        topic: fn(&LinkToken, Duration) -> Topic<'_>,
    ) -> Result<()> {
        let ttl = self.settings.require_mail()?.reset_ttl;
        let token = self.new_link(user, Purpose::ResetPassword, &user.email, ttl)?;
        self.post(user, &user.email, &topic(&token, ttl))?;
        self.audit(Event::PasswordResetRequested, Some(user), None)
    }
}
