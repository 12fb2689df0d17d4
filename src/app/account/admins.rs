//! The rules for a change to who is an admin.

use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{post, ways};
use crate::domain::{Email, Refusal, Role, User};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::links::{self, Purpose};
use crate::store::users;

/// Refuses to let the last admin go, or the last one who has a way in. This holds under concurrent
/// calls, because the transaction has the write lock while it counts.
pub fn keep_one_besides(tx: &Tx, leaving: &User) -> Result<()> {
    if !leaving.is_active_admin() || matches!(tx.by, By::Operator { insists: true }) {
        return Ok(());
    }
    let mut others = users::active_admins(tx.db)?;
    others.retain(|it| it.id != leaving.id);
    for admin in &others {
        if has_way_in(tx, admin)? {
            return Ok(());
        }
    }
    let is_asking = matches!(tx.by, By::User { id, .. } if *id == leaving.id);
    if others.is_empty() || is_asking || has_way_in(tx, leaving)? || awaits_recovery(tx, leaving)? {
        return Err(Refusal::LastAdmin.into());
    }
    Ok(())
}

/// A new email ends the link of a recovery, which is all that opens such an account.
pub fn keep_one_past_new_email(tx: &Tx, user: &User) -> Result<()> {
    if awaits_recovery(tx, user)? && !has_way_in(tx, user)? {
        keep_one_besides(tx, user)?;
    }
    Ok(())
}

fn awaits_recovery(tx: &Tx, user: &User) -> Result<bool> {
    links::has_live(tx.db, user.id, Purpose::Recover, tx.now)
}

fn has_way_in(tx: &Tx, admin: &User) -> Result<bool> {
    ways::any_works(tx.db, tx.settings, admin, tx.now)
}

/// Tells every admin, and `subject` too. No limit applies: only an admin can cause these, and
/// must not be able to silence them.
pub fn announce(tx: &Tx, subject: &User, change: AdminChange) -> Result<()> {
    tell(
        tx,
        Some(subject),
        &Topic::AdminChanged { admin: &subject.email, change, by: doer(tx, subject) },
    )
}

/// Tells the other admins that `admin` has left the email `former`. The new one may be mistyped, so
/// its reader is told nothing.
pub fn announce_own_email(tx: &Tx, admin: &User, former: &Email) -> Result<()> {
    if admin.role != Role::Admin {
        return Ok(());
    }
    let (change, by) = (AdminChange::EmailChanged, Some(former));
    let topic = Topic::AdminChanged { admin: &admin.email, change, by };
    let admins = users::active_admins(tx.db)?;
    let mut others = admins.iter().filter(|it| it.id != admin.id);
    others.try_for_each(|other| post::send(tx, other, &other.email, &topic))
}

/// Whoever comes with a link acts as the account that it is for.
fn doer<'a>(tx: &Tx<'a>, subject: &'a User) -> Option<&'a Email> {
    if matches!(tx.by, By::Anonymous) { Some(&subject.email) } else { asker(tx) }
}

pub fn announce_if_admin(tx: &Tx, user: &User, change: AdminChange) -> Result<()> {
    if user.role == Role::Admin { announce(tx, user, change) } else { Ok(()) }
}

/// [`announce`] for an invitation, whose subject gets a mail of their own. `by` is who invited them.
pub fn announce_invited(
    tx: &Tx,
    admin: &Email,
    change: AdminChange,
    by: Option<&Email>,
) -> Result<()> {
    tell(tx, None, &Topic::AdminChanged { admin, change, by })
}

pub fn asker<'a>(tx: &Tx<'a>) -> Option<&'a Email> {
    match tx.by {
        By::User { email, .. } => Some(email),
        By::Anonymous | By::Operator { .. } | By::ApiKey { .. } => None,
    }
}

/// An import may bring many admins, and tells of them once.
pub fn announce_import(tx: &Tx, count: u64) -> Result<()> {
    tell(tx, None, &Topic::AdminsImported(count))
}

fn tell(tx: &Tx, subject: Option<&User>, topic: &Topic) -> Result<()> {
    if tx.settings.mail.is_none() {
        return Ok(());
    }
    let admins = users::active_admins(tx.db)?;
    let former = subject.filter(|subject| admins.iter().all(|admin| admin.id != subject.id));
    admins.iter().chain(former).try_for_each(|admin| post::send(tx, admin, &admin.email, topic))
}
