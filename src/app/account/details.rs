//! Changing what one is called.

use super::Account;
use crate::app::shared::log;
use crate::domain::{Event, Name, User};
use crate::error::Result;
use crate::store::users;

impl Account<'_> {
    pub async fn set_name(&self, name: Option<Name>) -> Result<User> {
        let id = self.caller.user().id;
        self.call
            .transact(move |tx| {
                let before = tx.user(id)?;
                let after = User { name, ..before.clone() };
                if after.name != before.name {
                    users::update(tx.db, &after)?;
                    log::write(tx, Event::NameChanged, Some(&after), None)?;
                }
                Ok(after)
            })
            .await
    }
}
