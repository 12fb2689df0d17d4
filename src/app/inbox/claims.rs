//! What a proof of the inbox does to an account.

use crate::app::account::{changes, way_changes};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, log, post, ways};
use crate::crypto::random;
use crate::domain::{Email, Event, Evidence, Ownership, PasswordHash, Refusal, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::endings::Ending;
use crate::store::links::{self, Purpose};
use crate::store::{passkeys, users};

/// Marks `user`'s email as confirmed. Every link, code or provider that proves an inbox comes through here.
pub fn prove(tx: &Tx, user: User, evidence: Evidence) -> Result<User> {
    let needs_passkey = ways::needs_passkey(tx, &user)?;
    let ownership = user
        .ownership
        .after(evidence, user.totp_enabled || needs_passkey)
        .ok_or(Refusal::PasswordRequired)?;
    // A stranger's password is being replaced, and so must their other ways in. A passkey that
    // is the second factor cannot go by mail alone, so it stays as a lock that nobody can open.
    if evidence == Evidence::NewPassword && user.ownership != Ownership::Settled {
        way_changes::remove_added_ones(tx, &user)?;
        passkeys::suspend_all(tx.db, user.id)?;
    }
    let user = User { email_verified: true, ownership, ..user };
    users::update(tx.db, &user)?;
    if ownership == Ownership::Settled {
        limits::forget(tx, &user.email, Some(Kind::Contest))?;
    }
    Ok(user)
}

/// The account came to this email by a link alone, and its former email can still take it back.
/// That email's reader may be a stranger, or the customer who mistyped this one.
pub(super) fn is_another_inboxs(tx: &Tx, user: &User) -> Result<bool> {
    Ok(may_start_over(tx, user)
        && links::has_live(tx.db, user.id, Purpose::UndoEmailChange, tx.now)?)
}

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
    let user = prove(tx, user, Evidence::NewPassword)?;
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
/// second factor, so the account itself stays closed, with all that it holds.
pub(super) fn release(tx: &Tx, user: &User) -> Result<()> {
    // Not made from the account's id: its holder could register that first.
    let placeholder = Email::placeholder(random::id(tx.now)?);
    changes::replace_email(tx, user, &placeholder, Ending::All)?;
    limits::forget(tx, &user.email, Some(Kind::Password))?;
    limits::forget(tx, &user.email, Some(Kind::Code))?;
    log::write(tx, Event::EmailReleased, Some(user), Some(&format!("now {placeholder}")))
}
