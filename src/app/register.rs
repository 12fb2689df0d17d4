//! New accounts: a customer's own, and those that an admin or the operator makes.

use super::transaction::{By, Call, Tx};
use super::{Actor, App, Tokens};
use crate::crypto::random;
use crate::domain::{Client, Email, Event, Name, Password, Refusal, Role, Transport, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::users;

pub struct NewAccount {
    pub email: Email,
    pub password: Password,
    pub name: Option<Name>,
}

pub enum Registration {
    SignedIn(Box<Tokens>),
    /// The same answer for a new and for a taken email.
    CheckYourMail,
}

impl App {
    pub async fn register(
        &self,
        account: NewAccount,
        transport: Transport,
        client: &Client,
    ) -> Result<Registration> {
        if !self.settings().registration.open {
            return Err(Refusal::RegistrationClosed.into());
        }
        let call = self.call(client, By::Anonymous);
        let user = new_user(&call, &account)?;
        let turn = self.turn_for(&call, Kind::Registration, &user.email).await?;
        let password = self.vet_password(&turn, &call, "password", account.password, &user).await?;
        self.transact(&call, move |tx| tx.count_attempt(Kind::Registration, &account.email))
            .await?;
        let hash = self.hash_password(&turn, password).await?;
        drop(turn);

        let grant = self.transact(&call, move |tx| {
            let must_verify = tx.settings.registration.require_verified_email;
            if !users::insert(tx.db, &user, Some(&hash))? {
                return if must_verify {
                    tx.remind_owner(&user.email).map(|()| None)
                } else {
                    Err(Refusal::EmailTaken.into())
                };
            }
            tx.audit_own(Event::Registered, &user, None)?;
            if tx.settings.mail.is_some() && tx.is_within_limit(Kind::VerifyLink, &user.email)? {
                tx.send_verification(&user)?;
            }
            (!must_verify).then(|| tx.start_session(user, transport)).transpose()
        });
        match grant.await? {
            Some(grant) => Ok(Registration::SignedIn(Box::new(self.issue(grant)?))),
            None => Ok(Registration::CheckYourMail),
        }
    }

    /// Whoever makes an account for someone vouches for its email.
    pub async fn create_user(
        &self,
        actor: &Actor,
        account: NewAccount,
        role: Role,
    ) -> Result<User> {
        let call = actor.call(self);
        let user = User { role, email_verified: true, ..new_user(&call, &account)? };
        let hash = self.vet_and_hash(&call, "password", account.password, &user).await?;
        self.transact(&call, move |tx| {
            if !users::insert(tx.db, &user, Some(&hash))? {
                return Err(Refusal::EmailTaken.into());
            }
            tx.audit(Event::UserCreated, Some(&user), Some(role.as_str()))?;
            Ok(user)
        })
        .await
    }
}

fn new_user(call: &Call, account: &NewAccount) -> Result<User> {
    Ok(User {
        name: account.name.clone(),
        language: call.client.language.unwrap_or_default(),
        ..User::new(random::id(call.now)?, account.email.clone(), call.now)
    })
}

impl Tx<'_> {
    /// A stranger may have registered this address first, with a password of their own. So its
    /// owner gets a link that replaces the password, never one that merely confirms it.
    fn remind_owner(&self, email: &Email) -> Result<()> {
        if !self.is_within_limit(Kind::ResetLink, email)? {
            return Ok(());
        }
        let owner = users::by_email(self.db, email)?.filter(|user| !user.disabled);
        owner.map_or(Ok(()), |owner| {
            self.send_reset_link(&owner, |token, ttl| Topic::AlreadyRegistered(token, ttl))
        })
    }
}
