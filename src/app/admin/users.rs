//! Finding, making and deleting users.

use super::authorizing::{Action, authorize, authorize_email, authorized};
use super::updating::{UserChanges, update};
use super::{Admin, invitations};
use crate::app::account::{admins, changes};
use crate::app::shared::{fields, log, new_password};
use crate::app::sign_in::register::new_user;
use crate::domain::{
    ConsentRecord, Event, FieldChanges, Name, NewEmail, Password, Refusal, Role, User, UserId,
    UserRef,
};
use crate::error::Result;
use crate::mail::AdminChange;
use crate::store::{consents, users};

pub struct NewUser {
    pub email: NewEmail,
    /// `None` for someone who will come in another way.
    pub password: Option<Password>,
    pub name: Option<Name>,
    pub role: Role,
    pub fields: FieldChanges,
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
        let NewUser { email, password, name, role, fields } = new;
        let user = User {
            role,
            has_password: password.is_some(),
            language: self.call.app.settings().shop.language,
            ..new_user(&self.call, email, name)?
        }
        .vouched_for();
        self.call.look(|tx| authorize(tx, Action::Create, role))?;
        let hash = match password {
            Some(password) => {
                Some(new_password::vet_and_hash(&self.call, "password", password, &user).await?)
            }
            None => None,
        };
        self.call
            .transact(move |tx| {
                authorize(tx, Action::Create, role)?;
                authorize_email(tx, &user.email)?;
                if !users::insert(tx.db, &user, hash.as_ref())? {
                    return Err(Refusal::EmailTaken.into());
                }
                invitations::supersede(tx, &user.email)?;
                log::write(tx, Event::UserCreated, Some(&user), Some(role.as_str()))?;
                admins::announce_if_admin(tx, &user, AdminChange::Made)?;
                fields::change_as_shop(tx, &user, &fields)
            })
            .await
    }

    /// The last record of each consent that the user has given or withdrawn.
    pub fn consents_of(&self, id: UserId) -> Result<Vec<ConsentRecord>> {
        self.call.app.store.read(|db| consents::latest(db, id))
    }

    pub async fn update_user(&self, id: UserId, changes: UserChanges) -> Result<User> {
        self.call.transact(move |tx| update(tx, &tx.user(id)?, changes)).await
    }

    pub async fn delete_user(&self, id: UserId) -> Result<()> {
        self.call
            .transact(move |tx| {
                let user = authorized(tx, Action::Delete, id)?;
                invitations::supersede(tx, &user.email)?;
                changes::delete(tx, &user)
            })
            .await
    }
}
