//! Finding, making, changing and deleting users.

use super::{Admin, confirming, credentials};
use crate::app::account::{admins, changes};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{link, log, new_password};
use crate::app::sign_in::register::new_user;
use crate::domain::{
    Event, Name, NewEmail, Ownership, Password, Refusal, Role, User, UserId, UserRef,
};
use crate::error::Result;
use crate::mail::AdminChange;
use crate::store::endings::{self, Ending};
use crate::store::invitations;
use crate::store::links;
use crate::store::users;

pub struct NewUser {
    pub email: NewEmail,
    /// `None` for someone who will come in another way.
    pub password: Option<Password>,
    pub name: Option<Name>,
    pub role: Role,
}

/// `None` leaves a field as it is.
#[derive(Clone, Default)]
pub struct UserChanges {
    pub role: Option<Role>,
    pub disabled: Option<bool>,
    pub name: Option<Option<Name>>,
    pub email: Option<NewEmail>,
    /// True vouches for the email.
    pub email_verified: Option<bool>,
}

impl Admin<'_> {
    pub fn find_user(&self, who: &UserRef) -> Result<Option<User>> {
        self.call.app.store.read(|db| users::find(db, who))
    }

    pub fn user(&self, id: UserId) -> Result<User> {
        Ok(self.find_user(&UserRef::Id(id))?.ok_or(Refusal::NotFound)?)
    }

    pub fn active_admins(&self) -> Result<Vec<User>> {
        self.call.app.store.read(users::active_admins)
    }

    /// Whoever makes an account for someone vouches for its email.
    pub async fn create_user(&self, new: NewUser) -> Result<User> {
        let NewUser { email, password, name, role } = new;
        let user = User {
            role,
            has_password: password.is_some(),
            language: self.call.app.settings().shop.language,
            ..new_user(&self.call, email, name)?
        }
        .vouched_for();
        self.call.look(|tx| confirming::require_for(tx, role))?;
        let hash = match password {
            Some(password) => {
                Some(new_password::vet_and_hash(&self.call, "password", password, &user).await?)
            }
            None => None,
        };
        self.call
            .transact(move |tx| {
                confirming::require_for(tx, role)?;
                if !users::insert(tx.db, &user, hash.as_ref())? {
                    return Err(Refusal::EmailTaken.into());
                }
                invitations::delete_to(tx.db, &user.email)?;
                log::write(tx, Event::UserCreated, Some(&user), Some(role.as_str()))?;
                if role == Role::Admin {
                    admins::announce(tx, &user, AdminChange::Made)?;
                }
                Ok(user)
            })
            .await
    }

    pub async fn update_user(&self, id: UserId, changes: UserChanges) -> Result<User> {
        self.call
            .transact(move |tx| {
                let mut before = confirming::changeable(tx, id)?;
                if let Some(NewEmail(new)) = changes.email.filter(|new| new.0 != before.email) {
                    credentials::set_email(tx, &before, &new)?;
                    before = tx.user(id)?;
                }
                let standing = match changes.email_verified {
                    Some(true) => before.clone().vouched_for(),
                    Some(false) if before.email_verified => {
                        User { email_verified: false, ownership: Ownership::Open, ..before.clone() }
                    }
                    _ => before.clone(),
                };
                let after = User {
                    role: changes.role.unwrap_or(before.role),
                    disabled: changes.disabled.unwrap_or(before.disabled),
                    name: changes.name.unwrap_or_else(|| before.name.clone()),
                    ..standing
                };
                confirming::require_for(tx, after.role)?;
                if !after.is_active_admin() {
                    admins::keep_one_besides(tx, &before)?;
                }
                users::update(tx.db, &after)?;
                follow_up(tx, &before, &after)?;
                if let Some(change) = admin_change(&before, &after) {
                    admins::announce(tx, &after, change)?;
                }
                Ok(after)
            })
            .await
    }

    pub async fn delete_user(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let user = confirming::changeable(tx, id)?;
                invitations::delete_to(tx.db, &user.email)?;
                changes::delete(tx, &user)
            })
            .await
    }
}

fn follow_up(tx: &Tx, before: &User, after: &User) -> Result<()> {
    if before.is_active_admin() && !after.is_active_admin() {
        invitations::expire(tx.db, Some(after.id), tx.now)?;
    }
    // An earlier invitation must not undo what has been decided since.
    if before.role != after.role || after.disabled {
        invitations::delete_to(tx.db, &after.email)?;
    }
    if before.name != after.name {
        log::write(tx, Event::NameChanged, Some(after), None)?;
    }
    if (before.email_verified, before.ownership) != (after.email_verified, after.ownership) {
        let event =
            if after.email_verified { Event::EmailVerified } else { Event::EmailUnverified };
        log::write(tx, event, Some(after), None)?;
    }
    if before.role != after.role {
        endings::end(tx.db, after.id, Ending::All, tx.now)?;
        log::write(
            tx,
            Event::RoleChanged,
            Some(after),
            Some(&format!("{} to {}", before.role, after.role)),
        )?;
    }
    match (before.disabled, after.disabled) {
        (false, true) => {
            endings::end(tx.db, after.id, Ending::All, tx.now)?;
            links::delete(
                tx.db,
                after.id,
                &[link::IN_THE_INBOX, link::BEGUN_WITH_CREDENTIALS].concat(),
            )?;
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
