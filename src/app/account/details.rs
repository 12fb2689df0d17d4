//! Changing one's name, and the fields that the shop declares.

use super::Account;
use crate::app::shared::{fields, log};
use crate::config::ShopField;
use crate::domain::{ConsentRecord, ConsentWay, Event, FieldChanges, Name, User};
use crate::error::Result;
use crate::store::{consents, users};

impl<'a> Account<'a> {
    /// `name` is `None` to leave it as it is.
    pub async fn set_details(
        &self,
        name: Option<Option<Name>>,
        changes: FieldChanges,
        way: ConsentWay,
    ) -> Result<User> {
        let id = self.caller.user().id;
        self.call
            .transact(move |tx| {
                let before = tx.user(id)?;
                if let Some(name) = name.filter(|it| *it != before.name) {
                    users::update(tx.db, &User { name, ..before.clone() })?;
                    log::write(tx, Event::NameChanged, Some(&before), None)?;
                }
                fields::change(tx, &before, &changes, way)
            })
            .await
    }

    /// The last record of each consent that the user has given or withdrawn.
    pub fn consents(&self) -> Result<Vec<ConsentRecord>> {
        self.call.app.store.read(|db| consents::latest(db, self.caller.user().id))
    }

    /// The required ones that the user has yet to give.
    pub fn missing_fields(&self) -> Result<Vec<&'a ShopField>> {
        let declared = &self.call.app.settings().fields;
        self.call.app.store.read(|db| fields::missing(db, declared, self.caller.user()))
    }
}
