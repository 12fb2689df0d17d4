//! Signing in.

use std::time::Duration;

use super::credentials::PasswordProof;
use super::tokens::Grant;
use super::transaction::{By, Call, Tx};
use super::{App, Tokens};
use crate::crypto::Digest;
use crate::domain::{
    Client, Email, Event, LinkToken, Password, Refusal, SecondFactor, Transport, User,
};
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
    /// Pass this to [`App::finish_login`] with the code.
    NeedsCode(LinkToken),
}

impl App {
    pub async fn login(&self, login: Login, client: &Client) -> Result<Tokens> {
        let call = self.call(client, By::Anonymous);
        let outcome = async {
            let proof = self.first_factor(&call, &login.email, login.password).await?;
            let grant = self.transact(&call, move |tx| {
                tx.sign_in(tx.proven_user(proof)?, login.second_factor.as_ref(), login.transport)
            });
            self.issue(grant.await?)
        };
        self.report_login(outcome.await, client)
    }

    /// Login for a page that asks for the code in a second step, and must not keep the password.
    pub async fn begin_login(
        &self,
        email: &Email,
        password: Password,
        client: &Client,
    ) -> Result<LoginProgress> {
        let call = self.call(client, By::Anonymous);
        let proof = match self.first_factor(&call, email, password).await {
            Ok(proof) => proof,
            Err(error) => return self.report_login(Err(error), client),
        };
        let grant = self.transact(&call, move |tx| {
            tx.sign_in(tx.proven_user(proof)?, None, Transport::Cookies)
        });
        match self.report_login(grant.await.and_then(|grant| self.issue(grant)), client) {
            Err(error) if error.is(Refusal::TotpRequired) => {
                let ticket = self.transact(&call, move |tx| {
                    let user = tx.proven_user(proof)?;
                    tx.new_link(&user, Purpose::FinishLogin, &user.email, TIME_TO_ENTER_CODE)
                });
                Ok(LoginProgress::NeedsCode(ticket.await?))
            }
            outcome => Ok(LoginProgress::SignedIn(Box::new(outcome?))),
        }
    }

    pub async fn finish_login(
        &self,
        ticket: &LinkToken,
        shown: SecondFactor,
        client: &Client,
    ) -> Result<Tokens> {
        let (call, ticket) = (self.call(client, By::Anonymous), Digest::of(ticket.expose()));
        let grant = self.transact(&call, move |tx| {
            // Spent only on success: a mistyped code need not cost the password again.
            let link = links::peek(tx.db, ticket, Purpose::FinishLogin, tx.now)?;
            let grant =
                tx.sign_in(tx.link_owner(link.as_ref())?, Some(&shown), Transport::Cookies)?;
            links::spend(tx.db, ticket, Purpose::FinishLogin, tx.now)?;
            Ok(grant)
        });
        self.report_login(grant.await.and_then(|grant| self.issue(grant)), client)
    }

    async fn first_factor(
        &self,
        call: &Call,
        email: &Email,
        password: Password,
    ) -> Result<PasswordProof> {
        let turn = self.turn_for(call, Kind::Password, email).await?;
        self.prove_password(&turn, call, email, password).await
    }

    fn report_login<T>(&self, outcome: Result<T>, client: &Client) -> Result<T> {
        let result = outcome.as_ref().map_or_else(Error::code, |_| "success");
        self.metrics().count_login(result);
        // What a limit or the queue refuses comes too fast to log.
        if !matches!(outcome, Err(Error::Throttled { .. } | Error::Busy(_))) {
            tracing::info!(result, ip = client.ip_text(), "login");
        }
        outcome
    }
}

impl Tx<'_> {
    fn sign_in(
        &self,
        user: User,
        shown: Option<&SecondFactor>,
        transport: Transport,
    ) -> Result<Grant> {
        if self.settings.registration.require_verified_email && !user.email_verified {
            self.audit_failure(Some(&user), "email not verified")?;
            return Err(self.commit_and_refuse(Refusal::EmailNotVerified));
        }
        self.check_second_factor(&user, shown)?;
        let method = if user.totp_enabled { "password and code" } else { "password" };
        self.audit_own(Event::Login, &user, Some(method))?;
        self.start_session(user, transport)
    }
}
