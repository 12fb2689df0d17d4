//! Changing a user's role, state, email, name, external id or fields, and what follows from each.

use super::authorizing::{Action, authorize, authorize_email};
use super::invitations;
use crate::app::account::admins;
use crate::app::shared::eviction::evict;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{fields, link, log, ownership, post};
use crate::domain::{
    Email, Event, Eviction, ExternalId, FieldChanges, Name, NewEmail, Refusal, Role, Timestamp,
    Turn, User,
};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::{history, outbox, users};

/// `None` leaves a field as it is.
#[derive(Clone, Default)]
pub struct UserChanges {
    pub role: Option<Role>,
    pub disabled: Option<bool>,
    pub name: Option<Option<Name>>,
    pub email: Option<NewEmail>,
    pub external_id: Option<Option<ExternalId>>,
    /// True vouches for the email.
    pub email_verified: Option<bool>,
    pub fields: FieldChanges,
}

pub(super) fn update(tx: &Tx, before: &User, changes: UserChanges) -> Result<User> {
    let UserChanges { role, disabled, name, email, external_id, email_verified, fields } = changes;
    let is_renaming =
        role.is_none() && disabled.is_none() && email.is_none() && email_verified.is_none();
    let new_email = email.map(|it| it.0).filter(|new| *new != before.email);
    let new_id = external_id.map(|id| id.map(|it| it.0)).filter(|new| *new != before.external_id);
    let action = match () {
        () if new_email.is_some() || new_id.is_some() => Action::Reassign,
        () if is_renaming => Action::Rename,
        () => Action::Change,
    };
    authorize(tx, action, before.role)?;
    role.map_or(Ok(()), |role| authorize(tx, Action::Change, role))?;
    let is_promoted = role.is_some_and(|it| it.is_staff() && !before.role.is_staff());
    let email = new_email.as_ref().or(is_promoted.then_some(&before.email));
    email.map_or(Ok(()), |it| authorize_email(tx, it))?;

    let (role, disabled) = (role.unwrap_or(before.role), disabled.unwrap_or(before.disabled));
    if role != Role::Admin || disabled {
        admins::keep_one_besides(tx, before)?;
    }
    let moved = new_email.map_or(Ok(before.clone()), |new| {
        set_email(tx, before, &new, email_verified == Some(true))
    })?;
    let moved = new_id.map_or(Ok(moved.clone()), |new| set_external_id(tx, &moved, new))?;
    let standing = match email_verified {
        Some(true) => ownership::change(tx, &moved, Turn::Vouched)?,
        Some(false) => ownership::change(tx, &moved, Turn::Doubted)?,
        None => moved.clone(),
    };
    let after = User { role, disabled, name: name.unwrap_or(moved.name.clone()), ..standing };
    users::update(tx.db, &after)?;
    follow_up(tx, &moved, &after)?;
    if after.email != before.email {
        tell_both_inboxes(tx, before, &after)?;
    }
    if let Some(change) = admin_change(before, &after) {
        admins::announce(tx, &after, change)?;
    }
    fields::change_as_shop(tx, &after, &fields)
}

/// The old email gets no link to undo this: it may be the thief's.
fn set_email(tx: &Tx, user: &User, new: &Email, is_vouched: bool) -> Result<User> {
    let keeps_an_admin = admins::keep_one_past_new_email(tx, user);
    let is_back =
        history::emails_left(tx.db, user.id, Timestamp::START)?.contains(&Some(new.clone()));
    let turn = Turn::MovedByShop { is_back, is_vouched };
    let moved = ownership::change_email(tx, user, new, turn)?;
    // Only now, so that nobody is asked about a change that would fail anyway.
    keeps_an_admin?;
    admins::announce_if_admin(tx, &moved, AdminChange::EmailChanged)?;
    // Those links are dead now. A confirmed email may be its owner's, who must still get the notices.
    outbox::delete_awaited(tx.db, tx.core.key.account_tag(&user.email))?;
    if !user.email_verified && user.role != Role::Admin {
        post::call_back(tx, |it| it.to == user.email && it.account.is_none_or(|id| id == user.id))?;
    }
    log::write(tx, Event::EmailChanged, Some(user), Some(&format!("to {new}")))?;
    if moved.email_verified {
        log::write(tx, Event::EmailVerified, Some(&moved), None)?;
    }
    Ok(moved)
}

/// The former email may be mistyped, even if the shop vouched for it. So its reader learns neither
/// the new one nor the user's name.
fn tell_both_inboxes(tx: &Tx, before: &User, after: &User) -> Result<()> {
    if tx.settings.mail.is_none() {
        return Ok(());
    }
    let former = User { name: None, ..before.clone() };
    // Whoever moves an admin could first unconfirm their email, or use up its allowance of notices.
    if before.role == Role::Admin {
        post::send(tx, &former, &before.email, &Topic::MovedAwayByShop)?;
    } else if before.email_verified {
        post::notify(tx, &former, &Topic::MovedAwayByShop)?;
    }
    if after.email_verified || after.disabled {
        post::notify(tx, after, &Topic::MovedHereByShop)
    } else {
        link::ensure_verification(tx, after)
    }
}

/// Access tokens carry it, so the sessions end.
fn set_external_id(tx: &Tx, user: &User, new: Option<String>) -> Result<User> {
    if !users::set_external_id(tx.db, user.id, new.as_deref())? {
        return Err(Refusal::ExternalIdTaken.into());
    }
    evict(tx, user, Eviction::Revoked)?;
    admins::announce_if_admin(tx, user, AdminChange::ExternalIdChanged)?;
    let detail = [&user.external_id, &new].map(|id| id.as_deref().unwrap_or("-")).join(" → ");
    log::write(tx, Event::ExternalIdChanged, Some(user), Some(&detail))?;
    tx.user(user.id)
}

fn follow_up(tx: &Tx, before: &User, after: &User) -> Result<()> {
    if before.role != after.role || after.disabled {
        invitations::supersede(tx, &after.email)?;
    }
    if before.name != after.name {
        log::write(tx, Event::NameChanged, Some(after), None)?;
    }
    if before.ownership != after.ownership {
        let event =
            if after.email_verified { Event::EmailVerified } else { Event::EmailUnverified };
        log::write(tx, event, Some(after), None)?;
    }
    if before.role != after.role {
        evict(tx, after, Eviction::RoleChanged)?;
        log::write(
            tx,
            Event::RoleChanged,
            Some(after),
            Some(&format!("{} to {}", before.role, after.role)),
        )?;
    }
    match (before.disabled, after.disabled) {
        (false, true) => {
            evict(tx, after, Eviction::Disabled)?;
            log::write(tx, Event::UserDisabled, Some(after), None)
        }
        (true, false) => log::write(tx, Event::UserEnabled, Some(after), None),
        _ => Ok(()),
    }
}

fn admin_change(before: &User, after: &User) -> Option<AdminChange> {
    match (before.role == Role::Admin, after.role == Role::Admin, before.disabled, after.disabled) {
        (false, true, ..) => Some(AdminChange::Made),
        (true, false, ..) => Some(AdminChange::Demoted),
        (true, true, false, true) => Some(AdminChange::Disabled),
        (true, true, true, false) => Some(AdminChange::Enabled),
        _ => None,
    }
}
