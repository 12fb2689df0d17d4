//! Writing the events that the shop's programs read, in the transaction of their cause.

use std::time::Duration;

use crate::crypto::Digest;
use crate::domain::{Choice, EventType, Timestamp, Update, User, UserId};
use crate::error::Result;
use crate::store::allowances::{self, Counter};
use crate::store::{Db, changed_users, events, search, users};

pub const RETENTION: Duration = Duration::from_hours(30 * 24);
/// Of one type and about the same fields, that a user causes to their own account. Past this, each takes the place of the
/// one before: the latest state still gets out, and a script cannot fill the disk.
const MOST_A_DAY: u32 = 500;
const DAY: Duration = Duration::from_hours(24);

pub struct Events<'a> {
    pub(super) db: &'a Db,
    pub(super) now: Timestamp,
    pub(super) cause: Cause,
}

#[derive(PartialEq, Eq)]
pub(super) enum Cause {
    Visitor,
    User(UserId),
    Shop,
}

impl Events<'_> {
    /// For something that is no change to the user.
    pub fn write(&self, kind: EventType, user: &User) -> Result<()> {
        self.write_changes()?;
        self.insert(kind, user, None)
    }

    /// Every transaction ends with this, so no use case can forget its event.
    pub fn write_changes(&self) -> Result<()> {
        if !changed_users::any(self.db)? {
            return Ok(());
        }
        // These first: an email must leave one account before it arrives at another.
        for before in changed_users::former(self.db)? {
            match users::by_id(self.db, before.id)? {
                Some(after) => {
                    if let Some(update) = Update::between(&before, &after) {
                        self.insert(EventType::Updated, &after, Some(&update))?;
                    }
                }
                None => drop(events::insert(self.db, EventType::Deleted, self.now, &before, None)?),
            }
        }
        events::insert_for_new_users(self.db, self.now)?;
        search::index_new_users(self.db)?;
        changed_users::take_stock(self.db, self.now)?;
        changed_users::forget(self.db)
    }

    fn insert(&self, kind: EventType, user: &User, update: Option<&Update>) -> Result<()> {
        let position = events::insert(self.db, kind, self.now, user, update)?;
        if ![Cause::Visitor, Cause::User(user.id)].contains(&self.cause) {
            return Ok(());
        }
        let changed = update.map(|it| it.changed.join(" ")).unwrap_or_default();
        let counter = Counter {
            hash: Digest::of(&format!("{} {changed} {}", kind.name(), user.id)),
            period: DAY,
        };
        let mut count = allowances::get(self.db, counter, self.now)?;
        if count.used >= MOST_A_DAY
            && let Some(earlier) = count.entry.replace(position)
        {
            events::delete(self.db, earlier)?;
        }
        allowances::increment(self.db, counter, &count, self.now)
    }
}
