//! Signing in with a password.

use std::time::Duration;

use super::SignIn;
use super::admission::{Occasion, hand_out, sign_in};
use super::password::check_password;
use super::proof::Proof;
use crate::app::sessions::Tokens;
use crate::app::shared::link;
use crate::crypto::Digest;
use crate::domain::{Email, LinkToken, Method, Password, Refusal, SecondFactor, Transport};
use crate::error::Result;
use crate::store::links::{self, Purpose};

const TIME_TO_ENTER_CODE: Duration = Duration::from_mins(5);

pub struct Login {
    pub email: Email,
    pub password: Password,
    pub second_factor: Option<SecondFactor>,
    pub transport: Transport,
}

pub enum LoginProgress {
    SignedIn(Box<Tokens>),
    /// Pass this to [`SignIn::finish_login`] with the code.
    NeedsCode(LinkToken),
}

impl SignIn<'_> {
    pub async fn login(&self, login: Login) -> Result<Tokens> {
        let Login { email, password, second_factor, transport } = login;
        let grant = async {
            let proof = check_password(&self.call, &email, password).await?;
            self.call
                .transact(move |tx| {
                    sign_in(tx, proof, second_factor.as_ref(), transport, Occasion::Login)
                })
                .await
        };
        hand_out(&self.call, grant.await)
    }

    /// Login for a page that asks for the code in a second step, and must not keep the password.
    pub async fn begin_login(&self, email: &Email, password: Password) -> Result<LoginProgress> {
        let proof = match check_password(&self.call, email, password).await {
            Ok(proof) => proof,
            Err(error) => {
                return hand_out(&self.call, Err(error))
                    .map(|it| LoginProgress::SignedIn(Box::new(it)));
            }
        };
        let grant = self
            .call
            .transact(move |tx| sign_in(tx, proof, None, Transport::Cookies, Occasion::Login));
        match hand_out(&self.call, grant.await) {
            Err(error) if error.is(Refusal::TotpRequired) => {
                let ticket = self.call.transact(move |tx| {
                    let user = proof.user(tx)?;
                    link::issue(tx, &link::plain(&user, Purpose::FinishLogin), TIME_TO_ENTER_CODE)
                });
                Ok(LoginProgress::NeedsCode(ticket.await?))
            }
            outcome => Ok(LoginProgress::SignedIn(Box::new(outcome?))),
        }
    }

    pub async fn finish_login(&self, ticket: &LinkToken, shown: SecondFactor) -> Result<Tokens> {
        self.call.app.settings().sign_in.require_password()?;
        let ticket = Digest::of(ticket.expose());
        let grant = self.call.transact(move |tx| {
            // Spent only on success: a mistyped code need not cost the password again.
            let (_, user) = link::open(tx, ticket, &[Purpose::FinishLogin])?;
            let proof = Proof::new(&user, Method::Password, tx.now);
            let grant = sign_in(tx, proof, Some(&shown), Transport::Cookies, Occasion::Login)?;
            links::spend(tx.db, ticket)?;
            Ok(grant)
        });
        hand_out(&self.call, grant.await)
    }

    /// Whether the code that a login waits for may be that of a stranger who registered the email.
    pub fn may_be_a_strangers_code(&self, ticket: &LinkToken) -> bool {
        let opened = self
            .call
            .look(|tx| link::open(tx, Digest::of(ticket.expose()), &[Purpose::FinishLogin]));
        opened.is_ok_and(|(_, user)| user.is_releasable() && user.ownership.awaits_factor())
    }
}
