//! What a proof of the inbox does to an account.

use crate::app::account::changes;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, log};
use crate::crypto::random;
use crate::domain::{Email, Event, Evidence, Ownership, Refusal, User};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::sessions::Ending;
use crate::store::users;

/// Marks `user`'s email as confirmed. Every link that proves an inbox comes through here.
pub(super) fn prove(tx: &Tx, user: User, evidence: Evidence) -> Result<User> {
    let ownership =
        user.ownership.after(evidence, user.totp_enabled).ok_or(Refusal::PasswordRequired)?;
    let user = User { email_verified: true, ownership, ..user };
    users::update(tx.db, &user)?;
    if ownership == Ownership::Settled {
        limits::forget(tx, &user.email, Some(Kind::Contest))?;
    }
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
