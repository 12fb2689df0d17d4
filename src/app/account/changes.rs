//! Changes to an account that its owner and an admin can both make.

use super::admins;
use crate::app::sessions::ending;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, log, post};
use crate::crypto::{Sealed, recovery};
use crate::domain::{Email, Event, PasswordHash, RecoveryCode, Refusal, Role, User, UserId};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::attempts::Kind;
use crate::store::sessions::{self, Ending};
use crate::store::{factors, links, users};

/// Whatever the old password had opened closes with it, except the session that is asking.
pub fn replace_password(tx: &Tx, user: &User, hash: &PasswordHash) -> Result<()> {
    users::set_password(tx.db, user.id, hash)?;
    ending::end_others(tx, user.id)?;
    links::delete(tx.db, user.id, None)?;
    limits::forget(tx, &user.email, Some(Kind::Password))?;
    post::notify(tx, user, &Topic::PasswordChanged)
}

/// Links that went to the old address stop working, and that address is told.
pub fn replace_email(
    tx: &Tx,
    user: &User,
    new: &Email,
    verified: bool,
    ending: Ending,
) -> Result<()> {
    if !users::set_email(tx.db, user.id, new, verified)? {
        return Err(Refusal::EmailTaken.into());
    }
    links::delete(tx.db, user.id, None)?;
    sessions::end(tx.db, user.id, ending, tx.now)?;
    post::notify(tx, user, &Topic::EmailChanged(new))
}

/// The code that confirmed the secret is spent, like any other.
pub fn enable_totp(
    tx: &Tx,
    user: &User,
    secret: &Sealed,
    used_step: i64,
) -> Result<Vec<RecoveryCode>> {
    factors::set_totp_secret(tx.db, user.id, Some(secret), used_step)?;
    ending::end_others(tx, user.id)?;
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
    ending::end_others(tx, user.id)?;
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
    sessions::end(tx.db, user.id, Ending::All, tx.now)?;
    users::delete(tx.db, user.id)?;
    if user.role == Role::Admin {
        admins::announce(tx, user, AdminChange::Deleted)?;
    }
    log::write(tx, Event::UserDeleted, Some(user), None)
}
