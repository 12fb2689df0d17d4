//! Inviting someone, who then chooses their own way in.

use std::time::Duration;

use super::Admin;
use super::authorizing::{Action, authorize, authorize_email};
use crate::app::account::admins;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, link, log, post};
use crate::crypto::{Digest, random};
use crate::domain::{
    Address, Email, Event, Invitation, LinkToken, Name, NewEmail, Refusal, Role, UserId,
};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::attempts::Kind;
use crate::store::{audit, bounces, invitations, outbox, users};

const LIFETIME: Duration = Duration::from_hours(7 * 24);
const MOST_LISTED: u32 = 500;

pub struct Invited {
    pub invitation: Invitation,
    /// The whole URL. Only where the shop sends no mail, and someone must hand it over.
    pub link: Option<LinkToken>,
}

impl Admin<'_> {
    /// Newest first.
    pub fn invitations(&self) -> Result<Vec<Invitation>> {
        self.call.look(|tx| {
            invitations::all(tx.db, MOST_LISTED)?.into_iter().map(|it| with_fate(tx, it)).collect()
        })
    }

    pub fn invitation_to(&self, email: &Email) -> Result<Option<Invitation>> {
        self.call
            .look(|tx| invitations::by_email(tx.db, email)?.map(|it| with_fate(tx, it)).transpose())
    }

    /// The last email of an account or an invitation, which may be gone.
    pub fn last_email_of(&self, id: UserId) -> Result<Option<Email>> {
        self.call.look(|tx| {
            let invited = invitations::by_id(tx.db, id)?;
            invited.map_or_else(|| audit::last_email(tx.db, id), |it| Ok(Some(it.email)))
        })
    }

    /// Only if it is still there, and still for that role. Its earlier link is void.
    pub async fn invite_again(&self, id: UserId, role: Role) -> Result<Invited> {
        self.call
            .transact(move |tx| {
                let earlier = invitations::by_id(tx.db, id)?.filter(|it| it.role == role);
                invite(tx, earlier.ok_or(Refusal::NotFound)?.email, None, None)
            })
            .await
    }

    /// To an email that has one, this sends it again and voids the earlier link. What is not given
    /// then stays as it was.
    pub async fn invite(
        &self,
        NewEmail(email): NewEmail,
        role: Option<Role>,
        name: Option<Name>,
    ) -> Result<Invited> {
        self.call.transact(move |tx| invite(tx, email, role, name)).await
    }

    pub async fn withdraw_invitation(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                withdraw(tx, &invitations::by_id(tx.db, id)?.ok_or(Refusal::NotFound)?)
            })
            .await
    }

    /// Safe to repeat. One that may have been accepted must not pass for withdrawn.
    pub async fn withdraw_invitation_to(&self, email: Email) -> Result<()> {
        self.call
            .transact(move |tx| match invitations::by_email(tx.db, &email)? {
                Some(invitation) => withdraw(tx, &invitation),
                None if users::by_email(tx.db, &email)?.is_some() => {
                    Err(Refusal::EmailTaken.into())
                }
                None => Ok(()),
            })
            .await
    }
}

fn invite(tx: &Tx, email: Email, role: Option<Role>, name: Option<Name>) -> Result<Invited> {
    if users::by_email(tx.db, &email)?.is_some() {
        return Err(Refusal::EmailTaken.into());
    }
    let earlier = invitations::by_email(tx.db, &email)?;
    let invitation = Invitation {
        id: earlier.as_ref().map_or_else(|| random::id(tx.now), |it| Ok(it.id))?,
        role: role.or(earlier.as_ref().map(|it| it.role)).unwrap_or_default(),
        name: name.or(earlier.as_ref().and_then(|it| it.name.clone())),
        email,
        mail_refusal: None,
        created_at: tx.now,
        expires_at: tx.now + LIFETIME,
        invited_by: if let By::User { id, .. } = tx.by { Some(*id) } else { None },
    };
    [Some(&invitation), earlier.as_ref()]
        .into_iter()
        .flatten()
        .try_for_each(|it| authorize(tx, Action::Invite, it.role))?;
    authorize_email(tx, &invitation.email)?;
    send(tx, invitation)
}

fn with_fate(tx: &Tx, invitation: Invitation) -> Result<Invitation> {
    let bounce = bounces::of(tx.db, tx.core.key.account_tag(&invitation.email))?;
    let mail_refusal =
        bounce.filter(|(_, at)| *at >= invitation.created_at).map(|(reason, _)| reason);
    let mail_refusal = outbox::refusal_of_invitation(tx.db, &invitation.email)?.or(mail_refusal);
    Ok(Invitation { mail_refusal, ..invitation })
}

/// An earlier invitation to `email` must not undo what has been decided since. So it goes, unless
/// the asker may not withdraw it.
pub(super) fn supersede(tx: &Tx, email: &Email) -> Result<()> {
    let Some(invitation) = invitations::by_email(tx.db, email)? else { return Ok(()) };
    match withdraw(tx, &invitation) {
        Err(error) if error.is(Refusal::NotForKeys) => Ok(()),
        other => other,
    }
}

fn withdraw(tx: &Tx, invitation: &Invitation) -> Result<()> {
    authorize(tx, Action::Withdraw, invitation.role)?;
    invitations::delete(tx.db, invitation.id)?;
    let user = invitation.user(tx.settings.shop.language, tx.now);
    log::write(tx, Event::InvitationWithdrawn, Some(&user), None)
}

fn send(tx: &Tx, invitation: Invitation) -> Result<Invited> {
    let (token, user): (LinkToken, _) =
        (random::token()?, invitation.user(tx.settings.shop.language, tx.now));
    let key = if let By::ApiKey { hash, .. } = tx.by { Some(*hash) } else { None };
    invitations::save(tx.db, &invitation, Digest::of(token.expose()), key)?;
    log::write(tx, Event::UserInvited, Some(&user), Some(user.role.as_str()))?;
    if tx.settings.mail.is_none() {
        return Ok(Invited { invitation, link: Some(link::url(tx, Address::Invitation, &token)) });
    }
    limits::count(tx, Kind::Notice("invitation"), &user.email)?;
    post::send(tx, &user, &user.email, &Topic::Invitation(&token, LIFETIME, user.role))?;
    if user.role == Role::Admin {
        admins::announce_invited(tx, &user.email, AdminChange::Invited, admins::asker(tx))?;
    }
    Ok(Invited { invitation, link: None })
}
