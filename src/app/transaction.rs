//! What every use case shares: one reading of the clock, who is asking, and one transaction.

use std::cell::Cell;

use super::{App, Core};
use crate::config::Settings;
use crate::domain::{Client, Email, Refusal, SessionId, Timestamp, User, UserId};
use crate::error::{Error, Result};
use crate::store::{Db, sessions, users};

#[derive(Clone)]
pub(super) struct Call {
    pub now: Timestamp,
    pub client: Client,
    pub by: By,
}

#[derive(Clone)]
pub(super) enum By {
    Anonymous,
    Operator { may_remove_last_admin: bool },
    User { id: UserId, email: Email, session: SessionId },
}

impl By {
    /// The session that is asking, if any.
    pub fn session(&self) -> Option<SessionId> {
        match self {
            Self::User { session, .. } => Some(*session),
            Self::Anonymous | Self::Operator { .. } => None,
        }
    }
}

pub(super) struct Tx<'a> {
    pub db: &'a Db,
    pub core: &'a Core,
    pub settings: &'a Settings,
    pub now: Timestamp,
    pub client: &'a Client,
    pub by: &'a By,
    commits_despite_error: Cell<bool>,
}

impl App {
    pub(super) fn call(&self, client: &Client, by: By) -> Call {
        Call { now: self.clock.now(), client: client.clone(), by }
    }

    /// Applies a transaction's rules on a reader, to refuse early. The write must check again.
    pub(super) fn look<T>(&self, call: &Call, check: impl FnOnce(&Tx) -> Result<T>) -> Result<T> {
        self.store.read(|db| check(&Tx::new(db, &self.core, call)))
    }

    /// Runs `work` in one transaction. An error undoes it, unless [`Tx::commit_and_refuse`] made it.
    pub(super) async fn transact<T: Send + 'static>(
        &self,
        call: &Call,
        work: impl FnOnce(&Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (core, call) = (self.core.clone(), call.clone());
        let job = move |db: &Db| {
            let tx = Tx::new(db, &core, &call);
            tx.require_live_caller()?;
            match work(&tx) {
                Err(error) if !tx.commits_despite_error.get() => Err(error),
                outcome => Ok(outcome),
            }
        };
        self.store.write(job).await?
    }
}

impl<'a> Tx<'a> {
    fn new(db: &'a Db, core: &'a Core, call: &'a Call) -> Self {
        Self {
            db,
            core,
            settings: &core.settings,
            now: call.now,
            client: &call.client,
            by: &call.by,
            commits_despite_error: Cell::new(false),
        }
    }

    /// The caller may have been revoked or demoted since the guard let them in, and a role
    /// change ends sessions, so this one check covers both.
    fn require_live_caller(&self) -> Result<()> {
        match self.by {
            By::User { session, .. }
                if sessions::owner(self.db, *session, None, self.now)?.is_none() =>
            {
                Err(Refusal::InvalidToken.into())
            }
            _ => Ok(()),
        }
    }

    /// For a failure that must leave its trace: a counted guess, or a session ended for theft.
    pub fn commit_and_refuse(&self, refusal: Refusal) -> Error {
        self.commits_despite_error.set(true);
        refusal.into()
    }

    pub fn user(&self, id: UserId) -> Result<User> {
        Ok(users::by_id(self.db, id)?.ok_or(Refusal::NotFound)?)
    }
}
