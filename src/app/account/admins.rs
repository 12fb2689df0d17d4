//! The rules for a change to who is an admin.

use crate::app::shared::post;
use crate::app::shared::transaction::{By, Tx};
use crate::domain::{Email, Refusal, User};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::users;

/// Holds under concurrent calls, because the transaction has the write lock while it counts.
pub fn keep_one_besides(tx: &Tx, leaving: &User) -> Result<()> {
    let is_insisted = matches!(tx.by, By::Operator { insists: true });
    if leaving.is_active_admin() && !is_insisted && users::active_admins(tx.db)?.len() == 1 {
        return Err(Refusal::LastAdmin.into());
    }
    Ok(())
}

/// Tells every admin, and `subject` too. No limit applies: only an admin can cause these, and
/// must not be able to silence them.
pub fn announce(tx: &Tx, subject: &User, change: AdminChange) -> Result<()> {
    tell(tx, Some(subject), &Topic::AdminChanged { admin: &subject.email, change, by: asker(tx) })
}

/// The same for an invitation, whose subject gets a mail of their own. `by` is who invited them.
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
