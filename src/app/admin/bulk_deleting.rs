//! Clearing out many customers' accounts at once.

use super::authorizing::{Action, authorize};
use super::erasing::Asker;
use super::{Admin, erasing};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::domain::{Event, Role, User, UserId};
use crate::error::Result;
use crate::store::endings::{self, Ending};
use crate::store::search::{self, Matches, UserFilter};
use crate::store::users;

/// The detail of the log's entry.
pub const PRUNED: &str = "pruned";

impl Admin<'_> {
    /// Those of `filter` who may be pruned.
    pub fn prunable(&self, filter: UserFilter) -> UserFilter {
        let not_being_recovered_at = Some(self.call.app.now());
        UserFilter { role: Some(Role::Customer), not_being_recovered_at, ..filter }
    }

    /// Deletes those of `listed` who are customers and still match `filter`, in one transaction.
    /// Returns how many they were.
    pub async fn prune(
        &self,
        listed: Vec<UserId>,
        filter: &UserFilter,
        erases: bool,
    ) -> Result<usize> {
        let filter = self.prunable(self.with_numbers(filter.clone()));
        let prune = move |tx: &Tx| {
            authorize(tx, Action::Erase, Role::Customer)?;
            users::cache_indexes(tx.db, search::last_position(tx.db)?)?;
            let found = search::scan(tx.db, &filter, Matches::Among(&listed), 0, u32::MAX)?;

            match erases {
                true => erasing::erase(
                    tx,
                    found.iter().map(|(_, user)| user.id).collect(),
                    Asker::Pruning,
                    delete,
                )?,
                false => found.iter().try_for_each(|(_, user)| delete(tx, user))?,
            }
            Ok(found.len())
        };
        self.call.transact(prune).await
    }
}

/// Nobody is mailed, and an invitation to the same email stays: it is for the inbox's owner.
fn delete(tx: &Tx, user: &User) -> Result<()> {
    endings::end(tx.db, user.id, Ending::All, tx.now)?;
    users::delete(tx.db, user.id)?;
    log::write(tx, Event::UserDeleted, Some(user), Some(PRUNED))
}
