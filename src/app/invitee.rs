//! Choosing a way in: with an invitation, or with the link of a recovered account.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::app::account::{admins, way_changes};
use crate::app::sessions::{Caller, Tokens};
use crate::app::shared::state::App;
use crate::app::shared::transaction::{Call, Tx};
use crate::app::shared::{eviction, link, log, new_password, ownership, ticket};
use crate::app::sign_in::Ceremony;
use crate::app::sign_in::admission::{Occasion, hand_out, sign_in};
use crate::app::sign_in::passkey::NewPasskey;
use crate::crypto::Digest;
use crate::crypto::passkey::{Attestation, RegistrationState};
use crate::crypto::ticket::Ticketed;
use crate::domain::{
    Client, Event, Eviction, Invitation, LinkToken, Password, PasswordHash, Refusal, Role,
    SessionId, Ticket, Transport, Turn, User, UserId,
};
use crate::error::Result;
use crate::mail::AdminChange;
use crate::store::links::Purpose;
use crate::store::{invitations, passkeys, sessions, users};

/// Opening one does not use it up; accepting it does.
pub struct Invitee<'a> {
    call: Call<'a>,
    token: Digest,
    welcome: Welcome,
}

enum Welcome {
    Invitation(Invitation),
    Recovery(User),
}

#[derive(Serialize, Deserialize)]
struct FirstPasskey {
    user: UserId,
    state: RegistrationState,
}

impl Ticketed for FirstPasskey {
    const PURPOSE: &str = "first passkey";
    const LIFETIME: Duration = Duration::from_hours(1);
}

impl<'a> Invitee<'a> {
    pub fn of(app: &'a App, client: Client, token: &LinkToken) -> Result<Self> {
        let (call, token) = (Call::anonymous(app, client), Digest::of(token.expose()));
        let welcome = call.look(|tx| open(tx, token))?;
        Ok(Self { call, token, welcome })
    }

    /// The account as it will be.
    pub fn user(&self) -> User {
        match &self.welcome {
            Welcome::Invitation(it) => {
                it.user(self.call.app.settings().shop.language, self.call.app.now())
            }
            Welcome::Recovery(user) => user.clone(),
        }
    }

    pub fn is_recovery(&self) -> bool {
        matches!(self.welcome, Welcome::Recovery(_))
    }

    /// Whether the email has been registered since it was invited.
    pub fn has_account(&self) -> Result<bool> {
        let Welcome::Invitation(Invitation { email, .. }) = &self.welcome else { return Ok(false) };
        Ok(self.call.app.store.read(|db| users::by_email(db, email))?.is_some())
    }

    /// Signs nobody in. Only a shop without passwords takes `None`.
    pub async fn accept(&self, password: Option<Password>) -> Result<()> {
        let hash = match (password, self.call.app.settings().sign_in.password) {
            (Some(password), true) => Some(
                new_password::vet_and_hash(&self.call, "password", password, &self.user()).await?,
            ),
            (None, false) => None,
            _ => return Err(Refusal::MethodDisabled.into()),
        };
        let token = self.token;
        self.call.transact(move |tx| take_up(tx, token, hash.as_ref()).map(drop)).await
    }

    pub fn begin_passkey(&self) -> Result<Ceremony> {
        let (state, public_key) =
            self.call.app.core.passkeys()?.begin_registration(&self.user(), &[])?;
        let ticket = ticket::issue(self.call.app, &FirstPasskey { user: self.user().id, state })?;
        Ok(Ceremony { ticket, public_key })
    }

    pub async fn accept_with_passkey(
        &self,
        ticket: &Ticket,
        attestation: &Attestation,
    ) -> Result<Tokens> {
        let (ticket, token) =
            (self.call.look(|tx| ticket::open::<FirstPasskey>(tx, ticket))?, self.token);
        if ticket.content.user != self.user().id {
            return Err(Refusal::InvalidTicket.into());
        }
        let passkey = NewPasskey::check(&self.call, attestation, &ticket.content.state, None)?;
        let grant = self.call.transact(move |tx| {
            let user = take_up(tx, token, None)?;
            if !passkeys::insert(tx.db, user.id, &passkey.record)? {
                return Err(Refusal::InvalidPasskey.into());
            }
            log::write_own(
                tx,
                Event::PasskeyAdded,
                &user,
                Some(&format!("passkey {}", passkey.record.id)),
            )?;
            sign_in(tx, passkey.proof(&user), None, Transport::Cookies, Occasion::Login)
        });
        hand_out(&self.call, grant.await)
    }

    /// For an email that has an account by now. That may be a stranger's, so it takes a session of it.
    pub async fn accept_as(&self, caller: &Caller) -> Result<()> {
        let (id, session, token) = (caller.user().id, caller.session(), self.token);
        caller
            .call(self.call.app)
            .transact(move |tx| {
                let (Welcome::Invitation(invitation), before) = (open(tx, token)?, tx.user(id)?)
                else {
                    return Err(Refusal::InvalidLink.into());
                };
                if before.email != invitation.email {
                    return Err(Refusal::AnotherAccounts.into());
                }
                invitations::delete(tx.db, invitation.id)?;
                let user = ownership::change(tx, &before, Turn::BothShown)?;
                // An invitation takes no right away.
                if matches!(
                    (user.role, invitation.role),
                    (Role::Customer, Role::Seller) | (Role::Customer | Role::Seller, Role::Admin)
                ) {
                    let why = eviction_for_promoting(tx, &before, session)?;
                    way_changes::telling_of_removals(tx, &user, || {
                        eviction::evict(tx, &user, why)
                    })?;
                    let detail = format!("{} to {} (invitation)", user.role, invitation.role);
                    let user = User { role: invitation.role, ..user };
                    users::update(tx.db, &user)?;

                    log::write(tx, Event::RoleChanged, Some(&user), Some(&detail))?;
                    announce(tx, &invitation)?;
                }
                Ok(())
            })
            .await
    }
}

/// What a stranger who registered the email has added would get the role too.
fn eviction_for_promoting(tx: &Tx, user: &User, session: SessionId) -> Result<Eviction> {
    if user.ownership.is_settled() {
        return Ok(Eviction::RoleChanged);
    }
    let presence = sessions::presence(tx.db, session, None, tx.now)?;
    Ok(Eviction::PromotedUnsettled { shown: presence.ok_or(Refusal::InvalidToken)?.methods })
}

fn open(tx: &Tx, token: Digest) -> Result<Welcome> {
    match invitations::live(tx.db, token, tx.now)? {
        Some(invitation) => Ok(Welcome::Invitation(invitation)),
        None => link::open(tx, token, &[Purpose::Recover]).map(|(_, user)| Welcome::Recovery(user)),
    }
}

fn take_up(tx: &Tx, token: Digest, hash: Option<&PasswordHash>) -> Result<User> {
    match open(tx, token)? {
        Welcome::Invitation(invitation) => create(tx, &invitation, hash),
        Welcome::Recovery(user) => reopen(tx, &user, hash),
    }
}

/// The account has no credentials, or the link would be dead. So it is now this person's alone.
fn reopen(tx: &Tx, user: &User, hash: Option<&PasswordHash>) -> Result<User> {
    eviction::evict(tx, user, Eviction::InboxProved)?;
    users::set_password(tx.db, user.id, hash)?;
    let mut user = tx.user(user.id)?;
    // A link that was handed over shows nothing about the inbox.
    if tx.settings.mail.is_some() || user.email_verified {
        user = ownership::change(tx, &user, Turn::BothShown)?;
    }
    let event = match hash {
        Some(_) => Event::PasswordReset,
        None if user.email_verified => Event::EmailVerified,
        None => return Ok(user),
    };
    log::write_own(tx, event, &user, Some("by the link of a recovery")).map(|()| user)
}

fn create(tx: &Tx, invitation: &Invitation, hash: Option<&PasswordHash>) -> Result<User> {
    invitations::delete(tx.db, invitation.id)?;
    let user = invitation.user(tx.client.language.unwrap_or(tx.settings.shop.language), tx.now);
    if !users::insert(tx.db, &user, hash)? {
        return Err(Refusal::EmailTaken.into());
    }
    log::write_own(tx, Event::Registered, &user, Some("invitation"))?;
    announce(tx, invitation).map(|()| user)
}

fn announce(tx: &Tx, invitation: &Invitation) -> Result<()> {
    if invitation.role != Role::Admin {
        return Ok(());
    }
    let sender = invitation.invited_by.map(|id| tx.user(id)).transpose()?;
    admins::announce_invited(
        tx,
        &invitation.email,
        AdminChange::Made,
        sender.as_ref().map(|it| &it.email),
    )
}
