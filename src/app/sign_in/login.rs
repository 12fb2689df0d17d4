//! Signing in.

use std::time::Duration;

use super::SignIn;
use super::admission::{Occasion, sign_in};
use super::password::prove_password;
use super::proof::Proof;
use crate::app::sessions::{Tokens, tokens};
use crate::app::shared::{limits, post};
use crate::crypto::Digest;
use crate::domain::{Email, LinkToken, Method, Password, Refusal, SecondFactor, Transport};
use crate::error::{Error, Result};
use crate::store::attempts::Kind;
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
        let outcome = async {
            let proof = self.first_factor(&login.email, login.password).await?;
            let grant = self.call.transact(move |tx| {
                sign_in(tx, proof, login.second_factor.as_ref(), login.transport, Occasion::Login)
            });
            tokens::issue(self.call.app, grant.await?)
        };
        self.report_login(outcome.await)
    }

    /// Login for a page that asks for the code in a second step, and must not keep the password.
    pub async fn begin_login(&self, email: &Email, password: Password) -> Result<LoginProgress> {
        let proof = match self.first_factor(email, password).await {
            Ok(proof) => proof,
            Err(error) => return self.report_login(Err(error)),
        };
        let grant = self
            .call
            .transact(move |tx| sign_in(tx, proof, None, Transport::Cookies, Occasion::Login));
        match self.report_login(grant.await.and_then(|grant| tokens::issue(self.call.app, grant))) {
            Err(error) if error.is(Refusal::TotpRequired) => {
                let ticket = self.call.transact(move |tx| {
                    let user = proof.user(tx)?;
                    post::new_link(tx, &user, Purpose::FinishLogin, &user.email, TIME_TO_ENTER_CODE)
                });
                Ok(LoginProgress::NeedsCode(ticket.await?))
            }
            outcome => Ok(LoginProgress::SignedIn(Box::new(outcome?))),
        }
    }

    pub async fn finish_login(&self, ticket: &LinkToken, shown: SecondFactor) -> Result<Tokens> {
        let ticket = Digest::of(ticket.expose());
        let grant = self.call.transact(move |tx| {
            // Spent only on success: a mistyped code need not cost the password again.
            let link = links::peek(tx.db, ticket, Purpose::FinishLogin, tx.now)?;
            let proof = Proof::new(&post::link_owner(tx, link.as_ref())?, Method::Password, tx.now);
            let grant = sign_in(tx, proof, Some(&shown), Transport::Cookies, Occasion::Login)?;
            links::spend(tx.db, ticket, Purpose::FinishLogin, tx.now)?;
            Ok(grant)
        });
        self.report_login(grant.await.and_then(|grant| tokens::issue(self.call.app, grant)))
    }

    async fn first_factor(&self, email: &Email, password: Password) -> Result<Proof> {
        let turn = limits::turn(&self.call, Kind::Password, email).await?;
        prove_password(&turn, &self.call, email, password).await
    }

    fn report_login<T>(&self, outcome: Result<T>) -> Result<T> {
        let result = outcome.as_ref().map_or_else(Error::code, |_| "success");
        self.call.app.metrics().count_login(result);
        // What a limit or the queue refuses comes too fast to log.
        if !matches!(outcome, Err(Error::Throttled { .. } | Error::Busy(_))) {
            tracing::info!(result, ip = self.call.client.ip_text(), "login");
        }
        outcome
    }
}
