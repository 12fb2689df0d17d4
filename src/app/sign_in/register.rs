//! A customer's own new account.

use super::SignIn;
use super::admission::{Occasion, sign_in};
use super::proof::Proof;
use crate::app::sessions::{Tokens, tokens};
use crate::app::shared::transaction::{Call, Tx};
use crate::app::shared::{limits, log, new_password, post};
use crate::crypto::random;
use crate::domain::{Email, Event, Method, Name, Password, Refusal, Transport, User};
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

impl SignIn<'_> {
    pub async fn register(
        &self,
        account: NewAccount,
        transport: Transport,
    ) -> Result<Registration> {
        if !self.call.app.settings().registration.open {
            return Err(Refusal::RegistrationClosed.into());
        }
        let user = new_user(&self.call, &account)?;
        let turn = limits::turn(&self.call, Kind::Registration, &user.email).await?;
        let password =
            new_password::vet(&turn, &self.call, "password", account.password, &user).await?;
        self.call.transact(move |tx| limits::count(tx, Kind::Registration, &account.email)).await?;
        let hash = new_password::hash(&self.call, &turn, password).await?;
        drop(turn);

        let grant = self.call.transact(move |tx| {
            let must_verify = tx.settings.registration.require_verified_email;
            if !users::insert(tx.db, &user, Some(&hash))? {
                return if must_verify {
                    remind_owner(tx, &user.email).map(|()| None)
                } else {
                    Err(Refusal::EmailTaken.into())
                };
            }
            log::write_own(tx, Event::Registered, &user, None)?;
            if tx.settings.mail.is_some() && limits::is_within(tx, Kind::VerifyLink, &user.email)? {
                post::send_verification(tx, &user)?;
            }
            let proof = Proof::new(&user, Method::Password, tx.now);
            (!must_verify)
                .then(|| sign_in(tx, proof, None, transport, Occasion::Registration))
                .transpose()
        });
        match grant.await? {
            Some(grant) => {
                Ok(Registration::SignedIn(Box::new(tokens::issue(self.call.app, grant)?)))
            }
            None => Ok(Registration::CheckYourMail),
        }
    }
}

pub fn new_user(call: &Call, account: &NewAccount) -> Result<User> {
    Ok(User {
        name: account.name.clone(),
        language: call.client.language.unwrap_or_default(),
        ..User::new(random::id(call.app.now())?, account.email.clone(), call.app.now())
    })
}

/// A stranger may have registered this address first, with a password of their own. So its
/// owner gets a link that replaces the password, never one that merely confirms it.
fn remind_owner(tx: &Tx, email: &Email) -> Result<()> {
    if !limits::is_within(tx, Kind::ResetLink, email)? {
        return Ok(());
    }
    let owner = users::by_email(tx.db, email)?.filter(|user| !user.disabled);
    owner.map_or(Ok(()), |owner| {
        post::send_reset_link(tx, &owner, |token, ttl| Topic::AlreadyRegistered(token, ttl))
    })
}
