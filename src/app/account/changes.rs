//! Changes to an account that its owner and an admin can both make.

use super::admins;
use crate::app::sessions::ending;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, link, log, post};
use crate::crypto::{Sealed, recovery};
use crate::domain::{
    Email, Event, Ownership, PasswordHash, RecoveryCode, Refusal, Role, User, UserId,
};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::attempts::Kind;
use crate::store::endings::{self, Ending};
use crate::store::{factors, links, users};

/// Whatever the old credentials had opened closes with them, except the session that is asking.
pub fn close_what_they_opened(tx: &Tx, user: &User) -> Result<()> {
    ending::end_others(tx, user.id)?;
    links::delete(tx.db, user.id, link::BEGUN_WITH_CREDENTIALS)
}

/// `None` leaves only a reset to let the user in.
pub fn replace_password(tx: &Tx, user: &User, hash: Option<&PasswordHash>) -> Result<()> {
    users::set_password(tx.db, user.id, hash)?;
    close_what_they_opened(tx, user)?;
    // A stranger who registered the email must not be able to void its owner's links.
    if tx.by.session().is_none() || user.ownership == Ownership::Settled {
        links::delete(tx.db, user.id, link::IN_THE_INBOX)?;
    }
    limits::forget(tx, &user.email, Some(Kind::Password))
}

/// Links that went to the old email stop working. Returns the user with the new one, unconfirmed.
pub fn replace_email(tx: &Tx, user: &User, new: &Email, ending: Ending) -> Result<User> {
    if !users::set_email(tx.db, user.id, new)? {
        return Err(Refusal::EmailTaken.into());
    }
    links::delete(tx.db, user.id, &[link::IN_THE_INBOX, link::BEGUN_WITH_CREDENTIALS].concat())?;
    endings::end(tx.db, user.id, ending, tx.now)?;
    tx.user(user.id)
}

/// The code that confirmed the secret is spent, like any other.
pub fn enable_totp(
    tx: &Tx,
    user: &User,
    secret: &Sealed,
    used_step: i64,
) -> Result<Vec<RecoveryCode>> {
    factors::set_totp_secret(tx.db, user.id, Some(secret), used_step)?;
    close_what_they_opened(tx, user)?;
    log::write(tx, Event::TotpEnabled, Some(user), None)?;
    post::notify(tx, user, &Topic::TotpEnabled)?;
    if user.role == Role::Admin && user.totp_enabled {
        admins::announce(tx, user, AdminChange::FactorReplaced)?;
    }
    new_recovery_codes(tx, user.id)
}

/// The lost phone may hold a session, so the others end.
pub fn disable_totp(tx: &Tx, user: &User) -> Result<()> {
    factors::set_totp_secret(tx.db, user.id, None, 0)?;
    factors::replace_recovery_codes(tx.db, user.id, &[])?;
    close_what_they_opened(tx, user)?;
    log::write(tx, Event::TotpDisabled, Some(user), None)?;
    if user.role == Role::Admin {
        admins::announce(tx, user, AdminChange::FactorRemoved)?;
    }
    post::notify(tx, user, &Topic::TotpDisabled)
}

pub fn new_recovery_codes(tx: &Tx, user: UserId) -> Result<Vec<RecoveryCode>> {
    let codes = recovery::generate()?;
    let digests: Vec<_> = codes.iter().map(|code| recovery::digest(user, code)).collect();
    factors::replace_recovery_codes(tx.db, user, &digests)?;
    Ok(codes)
}

pub fn delete(tx: &Tx, user: &User) -> Result<()> {
    admins::keep_one_besides(tx, user)?;
    endings::end(tx.db, user.id, Ending::All, tx.now)?;
    users::delete(tx.db, user.id)?;
    if user.role == Role::Admin {
        admins::announce(tx, user, AdminChange::Deleted)?;
    }
    // Clearing out accounts that nobody confirmed must not mail strangers.
    if user.email_verified || matches!(tx.by, By::User { id, .. } if *id == user.id) {
        post::notify(tx, user, &Topic::AccountDeleted)?;
    }
    log::write(tx, Event::UserDeleted, Some(user), None)
}
