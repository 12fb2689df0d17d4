//! A visitor who is back from a provider, and what it said of them.

use super::proof::Proof;
use crate::app::shared::ticket;
use crate::app::shared::transaction::Tx;
use crate::config::Provider;
use crate::crypto::Digest;
use crate::crypto::ticket::{Opened, Ticketed};
use crate::domain::{
    Client, Email, Method, Name, Refusal, Role, SessionId, Ticket, Timestamp, User, UserId,
};
use crate::error::Result;
use crate::store::{identities, users};
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Intent {
    SignIn,
    /// A fresh sign-in to this very account.
    Confirm(UserId),
    /// This session confirmed the link before it left.
    Link(SessionId),
}

/// What a provider has said of a visitor.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Arrival {
    pub provider: String,
    pub realm: String,
    pub browser: String,
    pub subject: String,
    pub email: Option<Email>,
    pub is_email_proved: bool,
    #[serde(default)]
    pub is_email_hidden: bool,
    pub name: Option<Name>,
    pub intent: Intent,
    /// What this opened when the provider answered.
    #[serde(default)]
    pub opened: Option<Found>,
}

/// An account, and all of it that says what a sign-in must show.
#[derive(PartialEq, Serialize, Deserialize)]
pub(in crate::app) struct Found {
    id: UserId,
    credential_version: i64,
    role: Role,
    disabled: bool,
}

impl Found {
    fn of(user: &User) -> Self {
        let User { id, credential_version, role, disabled, .. } = *user;
        Self { id, credential_version, role, disabled }
    }
}

impl Arrival {
    /// The account that the identity is linked to, or else that it may join by itself.
    fn account(&self, tx: &Tx) -> Result<Option<User>> {
        if let Some(owner) = identities::owner(tx.db, &self.realm, &self.subject)? {
            return Ok(Some(owner));
        }
        let Some(email) = self.email.as_ref().filter(|_| self.is_email_proved) else {
            return Ok(None);
        };
        // An account whose inbox and credentials were never shown together may be a stranger's.
        Ok(users::by_email(tx.db, email)?.filter(|it| {
            it.email_verified
                && it.ownership.is_settled()
                && it.role == Role::Customer
                && it.links_automatically
        }))
    }

    pub fn with_what_it_opens(self, tx: &Tx) -> Result<Self> {
        Ok(Self { opened: self.account(tx)?.as_ref().map(Found::of), ..self })
    }
}

impl Ticketed for Arrival {
    const PURPOSE: &str = "provider arrival";
    const LIFETIME: Duration = Duration::from_mins(30);
}

/// A provider's visitor who has no account here yet, as a page may describe them.
pub struct Stranger {
    pub label: String,
    pub email: Option<Email>,
}

pub(super) fn browser_of(client: &Client) -> Result<String> {
    let cookie = client.csrf_cookie.as_ref().ok_or(Refusal::InvalidTicket)?;
    Ok(Digest::of(cookie.expose()).to_hex())
}

/// An arrival that is unspent, in the browser that it belongs to.
pub struct Arrived {
    ticket: Opened<Arrival>,
    pub provider: Provider,
}

impl Arrived {
    pub fn open(tx: &Tx, ticket: &Ticket) -> Result<Self> {
        let ticket = ticket::open::<Arrival>(tx, ticket)?;
        let Arrival { provider, realm, browser, .. } = &ticket.content;
        let provider = tx.settings.sign_in.provider(provider).ok().filter(|it| it.realm == *realm);
        match provider {
            Some(provider) if *browser == browser_of(tx.client)? => {
                Ok(Self { provider: provider.clone(), ticket })
            }
            _ => Err(Refusal::InvalidTicket.into()),
        }
    }

    /// An arrival can wait in a browser's history, and must not gain from what happens meanwhile.
    pub fn proof(&self, tx: &Tx) -> Result<Option<Proof>> {
        let arrival = &self.ticket.content;
        let user = arrival.account(tx)?.filter(|it| arrival.opened == Some(Found::of(it)));
        let is_linked =
            || identities::owner(tx.db, &arrival.realm, &arrival.subject).map(|it| it.is_some());
        if user.is_none() && (arrival.opened.is_some() || is_linked()?) {
            return Err(Refusal::InvalidTicket.into());
        }
        // People pick the wrong account at a provider, and must not then delete another of ours.
        if matches!(self.intent(), Intent::Confirm(id) if user.as_ref().is_none_or(|it| it.id != id))
        {
            return Err(Refusal::AnotherAccounts.into());
        }
        Ok(user.map(|user| Proof::new(&user, Method::Provider, tx.now)))
    }

    /// For the account that this transaction has made for it.
    pub fn proof_as_newcomer(&self, tx: &Tx) -> Result<Proof> {
        let owner = identities::owner(tx.db, &self.provider.realm, self.subject())?;
        Ok(Proof::new(&owner.ok_or(Refusal::InvalidTicket)?, Method::Provider, tx.now))
    }

    pub fn spend(&self, tx: &Tx) -> Result<()> {
        ticket::spend(tx, &self.ticket)
    }

    pub fn subject(&self) -> &str {
        &self.ticket.content.subject
    }

    pub fn email(&self) -> Option<&Email> {
        self.ticket.content.email.as_ref()
    }

    pub fn proved_email(&self) -> Option<&Email> {
        self.email().filter(|_| self.ticket.content.is_email_proved)
    }

    pub fn hides_email(&self) -> bool {
        self.ticket.content.is_email_hidden
    }

    pub fn name(&self) -> Option<Name> {
        self.ticket.content.name.clone()
    }

    pub fn intent(&self) -> Intent {
        self.ticket.content.intent
    }

    pub fn at(&self) -> Timestamp {
        self.ticket.issued_at
    }

    pub fn expires_at(&self) -> Timestamp {
        self.ticket.expires_at()
    }

    pub fn describe(&self) -> Stranger {
        Stranger { label: self.provider.label.clone(), email: self.email().cloned() }
    }
}
