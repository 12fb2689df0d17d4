//! The shop's own fields. She and he each have one, which they fill in wherever they can.

use super::rows::Account;
use super::state::{Excuse, Who};
use super::world::World;
use crate::domain::{ConsentWay, FieldChange, FieldChanges};

pub const SETTINGS: &str = "fields = { hers.kind = 'text', his.kind = 'text' }\n";

pub fn field_of(who: Who) -> (FieldChanges, ConsentWay) {
    let name = if who == Who::Owner { "hers" } else { "his" };
    (FieldChanges(vec![(name.into(), FieldChange::Text("filled in".into()))]), ConsentWay::Api)
}

impl World {
    /// A thief leaves it alone: what he changes in her own account stays until the shop recovers it.
    pub fn fill_in(&mut self, who: Who, account: &Account) {
        let is_filled = if who == Who::Owner { account.has_hers } else { account.has_his };
        if is_filled || who == Who::Intruder && self.has_stolen(account) {
            return;
        }
        let (app, (changes, way)) = (self.app.clone(), field_of(who));
        let Some(caller) = self.caller(who, account.id) else { return };
        self.run(crate::app::Account::of(&app, caller).set_details(None, changes, way)).unwrap();
        self.worked.insert("fills in a field");
    }

    pub fn judge_fields(&self) -> Result<(), String> {
        for account in &self.state.accounts {
            if account.has_his && self.state.is_in(Who::Owner, account.id) {
                return Err("a stranger's field has passed to her".into());
            }
            if account.has_hers
                && self.state.is_in(Who::Intruder, account.id)
                && !self.has_stolen(account)
            {
                return Err("her field has passed to a stranger".into());
            }
        }
        Ok(())
    }

    fn has_stolen(&self, account: &Account) -> bool {
        self.state.story.his.contains(&(account.id, Excuse::Stolen))
    }
}
