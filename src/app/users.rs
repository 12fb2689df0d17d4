//! Finding, changing and deleting users.

use super::transaction::{By, Tx};
use super::{Actor, App, Caller, Confirmation, Page, UserFilter};
use crate::domain::{Event, Name, Refusal, Role, User, UserId, UserRef};
use crate::error::Result;
use crate::store::sessions::{self, Ending};
use crate::store::{links, users};

/// `None` leaves a field as it is.
#[derive(Clone, Default)]
pub struct UserChanges {
    pub role: Option<Role>,
    pub disabled: Option<bool>,
    pub name: Option<Option<Name>>,
}

impl App {
    pub fn find_user(&self, _: &Actor, who: &UserRef) -> Result<Option<User>> {
        self.store.read(|db| users::find(db, who))
    }

    pub fn user(&self, actor: &Actor, id: UserId) -> Result<User> {
        Ok(self.find_user(actor, &UserRef::Id(id))?.ok_or(Refusal::NotFound)?)
    }

    /// Oldest first.
    pub async fn list_users(
        &self,
        _: &Actor,
        filter: UserFilter,
        cursor: Option<i64>,
        limit: u32,
    ) -> Result<Page<User>> {
        let rows = self.scan(move |db| users::page(db, &filter, cursor.unwrap_or(0), limit + 1));
        Ok(Page::cut(rows.await?, limit))
    }

    pub fn has_admin(&self) -> Result<bool> {
        Ok(!self.store.read(users::active_admins)?.is_empty())
    }

    pub async fn update_user(
        &self,
        actor: &Actor,
        id: UserId,
        changes: UserChanges,
    ) -> Result<User> {
        self.transact(&actor.call(self), move |tx| {
            let before = tx.user(id)?;
            let after = User {
                role: changes.role.unwrap_or(before.role),
                disabled: changes.disabled.unwrap_or(before.disabled),
                name: changes.name.unwrap_or_else(|| before.name.clone()),
                ..before.clone()
            };
            if !after.is_active_admin() {
                tx.keep_an_admin_besides(&before)?;
            }
            users::update(tx.db, &after)?;
            tx.follow_up(&before, &after)?;
            Ok(after)
        })
        .await
    }

    pub async fn delete_user(&self, actor: &Actor, id: UserId) -> Result<()> {
        self.transact(&actor.call(self), move |tx| tx.delete(&tx.user(id)?)).await
    }

    pub async fn delete_own_account(
        &self,
        caller: &Caller,
        confirmation: Confirmation,
    ) -> Result<()> {
        self.confirmed(caller, confirmation, |tx, user| tx.delete(&user)).await
    }
}

impl Tx<'_> {
    fn follow_up(&self, before: &User, after: &User) -> Result<()> {
        if before.name != after.name {
            self.audit(Event::NameChanged, Some(after), None)?;
        }
        if before.role != after.role {
            sessions::end(self.db, after.id, Ending::All, self.now)?;
            self.audit(
                Event::RoleChanged,
                Some(after),
                Some(&format!("{} to {}", before.role, after.role)),
            )?;
        }
        match (before.disabled, after.disabled) {
            (false, true) => {
                sessions::end(self.db, after.id, Ending::All, self.now)?;
                links::delete(self.db, after.id, None)?;
                self.audit(Event::UserDisabled, Some(after), None)
            }
            (true, false) => self.audit(Event::UserEnabled, Some(after), None),
            _ => Ok(()),
        }
    }

    fn delete(&self, user: &User) -> Result<()> {
        self.keep_an_admin_besides(user)?;
        sessions::end(self.db, user.id, Ending::All, self.now)?;
        users::delete(self.db, user.id)?;
        self.audit(Event::UserDeleted, Some(user), None)
    }

    /// Holds under concurrent calls, because the transaction has the write lock while it counts.
    fn keep_an_admin_besides(&self, leaving: &User) -> Result<()> {
        let is_insisted = matches!(self.by, By::Operator { may_remove_last_admin: true });
        if leaving.is_active_admin() && !is_insisted && users::active_admins(self.db)?.len() == 1 {
            return Err(Refusal::LastAdmin.into());
        }
        Ok(())
    }
}
