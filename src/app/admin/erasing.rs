//! Handing over and erasing what we hold about someone.

use serde_json::Value;

use super::Admin;
use super::authorizing::{Action, authorize, authorize_email};
use crate::app::account::{changes, data};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{log, post};
use crate::domain::{Email, Event, EventType, Refusal, Role, Timestamp, User, UserId, UserRef};
use crate::error::Result;
use crate::store::personal::Person;
use crate::store::scrubbing::{Delay, Moment};
use crate::store::{audit, scrubbing, search, traces, users};

impl Admin<'_> {
    pub async fn data_of(&self, id: UserId) -> Result<Value> {
        data::download(&self.call, id).await
    }

    /// The id of a user, or else of a deleted or invited one whom the log still names.
    pub fn trace_user(&self, who: &UserRef) -> Result<Option<UserId>> {
        self.call.app.store.read(|db| match (users::find(db, who)?, who) {
            (Some(user), _) => Ok(Some(user.id)),
            (None, UserRef::Id(id)) => Ok(audit::names(db, *id)?.then_some(*id)),
            (None, UserRef::Email(email)) => match audit::deleted_with(db, email)?.first() {
                Some(id) => Ok(Some(*id)),
                None => audit::invited_with(db, email),
            },
        })
    }

    /// Deletes the user, unless that has happened, and takes their email, name, fields and IP addresses
    /// out of all that remains. Returns why the database's files are not clear of them yet, if they are not.
    pub async fn erase_user(&self, id: UserId) -> Result<Option<Delay>> {
        let with_earlier_accounts = move |tx: &Tx| {
            // They may have left and come back.
            let earlier = audit::last_email(tx.db, id)?.map(|it| audit::deleted_with(tx.db, &it));
            let earlier = earlier.transpose()?.into_iter().flatten().filter(|it| *it != id);
            erase(tx, earlier.chain([id]).collect(), Asker::Person, changes::delete)
        };
        self.call.transact(with_earlier_accounts).await?;
        Ok(self.clear_copies().await)
    }

    /// For after the last of several erasures. It says why the files may still hold copies.
    pub async fn clear_copies(&self) -> Option<Delay> {
        let app = self.call.app;
        if let Err(error) = app.store.write(search::drop_stray_terms).await {
            return Some(Delay::Failure(error));
        }
        let (delay, swept) = (app.scrub(Moment::Busy(app.now())).await, app.dir.remove_remains());
        delay.or(swept.err().map(Delay::Failure))
    }

    /// Does not wait for the quiet hour.
    pub async fn finish_erasures(&self) -> Option<Delay> {
        self.call.app.scrub(Moment::Quiet).await
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Asker {
    /// Who may have been a stranger's victim, so their email leaves other accounts' entries too.
    Person,
    /// Of accounts that anyone can have made, with any email. What other accounts did stays.
    Pruning,
}

/// Several tables are read whole for this, so many people go together. `delete` removes an account.
pub(super) fn erase(
    tx: &Tx,
    ids: Vec<UserId>,
    asker: Asker,
    delete: fn(&Tx, &User) -> Result<()>,
) -> Result<()> {
    let (mut emails, mut places) = (Vec::new(), Vec::new());
    let may_erase_admins = authorize(tx, Action::Erase, Role::Admin);
    for id in ids.iter().copied() {
        let user = users::by_id(tx.db, id)?;
        authorize(tx, Action::Erase, highest_role(tx, id, user.as_ref())?)?;
        let own_emails = traces::emails_of(tx.db, id, tx.now)?;
        own_emails.iter().try_for_each(|email| authorize_email(tx, email))?;
        emails.extend(own_emails);
        places.extend(traces::places_of(tx.db, id)?);
        let nobody = User::new(id, Email::erased(id), tx.now);
        match user {
            Some(user) => delete(tx, &user)?,
            None if audit::names(tx.db, id)? => tx.events().write(EventType::Deleted, &nobody)?,
            None => return Err(Refusal::NotFound.into()),
        }
        log::write(tx, Event::UserErased, Some(&nobody), None)?;
    }
    if let Err(refusal) = may_erase_admins {
        // Those accounts' entries would lose the email too, and it may be a thief's.
        for (other, _) in traces::shared_with_others(tx.db, &emails, &ids)? {
            if highest_role(tx, other, users::by_id(tx.db, other)?.as_ref())? == Role::Admin {
                return Err(refusal);
            }
        }
    }
    tx.events().write_changes()?;
    post::call_back(tx, |letter| emails.contains(&letter.to))?;
    if asker == Asker::Pruning {
        let shared = traces::shared_with_others(tx.db, &emails, &ids)?;
        emails.retain(|email| shared.iter().all(|(_, it)| it != email));
    }
    let squatters = traces::squatters_on(tx.db, &emails, &ids)?;
    let tags = emails.iter().map(|email| tx.core.key.account_tag(email)).collect();
    // A mail server's refusal spells the domain in Punycode.
    let as_sent = |email: &Email| {
        email.for_delivery().map(|(name, domain)| Email::from_stored(format!("{name}@{domain}")))
    };
    emails.extend(Vec::from_iter(
        emails.iter().filter(|it| !it.as_str().is_ascii()).filter_map(as_sent),
    ));
    Person { ids, emails, tags, places, squatters, start: (0, Timestamp::START) }.erase(tx.db)?;
    scrubbing::ask_for(tx.db, tx.now)
}

/// Erasing a former admin also hides where their doings came from.
fn highest_role(tx: &Tx, id: UserId, user: Option<&User>) -> Result<Role> {
    let present = user.map_or(Role::Customer, |it| it.role);
    Ok(if audit::shows_as_admin(tx.db, id)? { Role::Admin } else { present })
}
