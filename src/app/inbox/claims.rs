//! What an inbox gets when the account that has its email may be someone else's.

use crate::app::account::way_changes;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, log, ownership, post, ways};
use crate::crypto::random;
use crate::domain::{Email, Event, PasswordHash, Refusal, Turn, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::users;

/// Why the inbox alone cannot have the account, if it cannot.
pub fn obstacle(tx: &Tx, user: &User) -> Result<Option<Refusal>> {
    Ok(user.ownership.after(Turn::InboxAlone(ways::guard(tx, user)?), tx.now).err())
}

/// Gives the account to its inbox's owner, who has shown none of its credentials.
pub(super) fn take(tx: &Tx, user: &User) -> Result<User> {
    let turn = Turn::InboxAlone(ways::guard(tx, user)?);
    way_changes::telling_of_removals(tx, user, || ownership::change(tx, user, turn))
}

/// Whether a new account can be offered in its place.
pub(super) fn may_start_over(tx: &Tx, user: &User) -> bool {
    tx.settings.registration.open && user.is_releasable()
}

/// Gives the inbox's owner an empty account with the email of `former`.
pub(super) fn start_over(tx: &Tx, former: &User, hash: Option<&PasswordHash>) -> Result<User> {
    if !former.is_releasable() {
        return Err(Refusal::EmailSettled.into());
    }
    if !tx.settings.registration.open {
        return Err(Refusal::RegistrationClosed.into());
    }
    release(tx, former)?;
    let language = tx.client.language.unwrap_or(former.language);
    let user = User { language, ..User::new(random::id(tx.now)?, former.email.clone(), tx.now) };
    users::insert(tx.db, &user, hash)?;
    let user = ownership::change(tx, &user, Turn::BothShown)?;
    post::notify(tx, &user, &Topic::StartedOver)?;
    log::write_own(
        tx,
        Event::Registered,
        &user,
        Some(&format!("with the email of {}", former.id)),
    )?;
    Ok(user)
}

/// Takes the email away from an account that may not be its owner's. Mail alone must not pass a
/// second factor, so the account itself stays shut to that inbox, with all that it holds.
pub fn release(tx: &Tx, user: &User) -> Result<()> {
    // Not made from the account's id: its holder could register that first.
    let placeholder = Email::placeholder(random::id(tx.now)?);
    ownership::change_email(tx, user, &placeholder, Turn::Released)?;
    limits::forget(tx, &user.email, Some(Kind::Password))?;
    limits::forget(tx, &user.email, Some(Kind::Code))?;
    log::write(tx, Event::EmailReleased, Some(user), Some(&format!("now {placeholder}")))
}
