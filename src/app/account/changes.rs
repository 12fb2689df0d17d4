//! Changes to an account that its owner and an admin can both make.

use super::admins;
use crate::app::shared::eviction::evict;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{limits, log, ownership, post};
use crate::crypto::{Sealed, recovery};
use crate::domain::{Event, Eviction, PasswordHash, RecoveryCode, Role, Turn, User, UserId};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::{factors, users};

pub fn replace_password(tx: &Tx, user: &User, hash: &PasswordHash, why: Eviction) -> Result<()> {
    evict(tx, user, why)?;
    users::set_password(tx.db, user.id, Some(hash))?;
    limits::forget(tx, &user.email, Some(Kind::Password))
}

/// Call this when the shop, and not the inbox, lets someone choose the password.
pub fn note_password_given(tx: &Tx, before: &User) -> Result<User> {
    let user = ownership::change(tx, before, Turn::PasswordGiven)?;
    if user.email_verified != before.email_verified {
        log::write(tx, Event::EmailUnverified, Some(&user), None)?;
    }
    Ok(user)
}

/// The code that confirmed the secret is spent, like any other.
pub fn enable_totp(
    tx: &Tx,
    user: &User,
    secret: &Sealed,
    used_step: i64,
) -> Result<Vec<RecoveryCode>> {
    factors::set_totp_secret(tx.db, user.id, secret, used_step)?;
    evict(tx, user, Eviction::FactorChanged)?;
    log::write(tx, Event::TotpEnabled, Some(user), None)?;
    post::notify(tx, user, &Topic::TotpEnabled)?;
    if user.role == Role::Admin && user.totp_enabled {
        admins::announce(tx, user, AdminChange::FactorReplaced)?;
    }
    new_recovery_codes(tx, user.id)
}

/// The lost phone may hold a session, so the others end.
pub fn disable_totp(tx: &Tx, user: &User) -> Result<()> {
    // Or the account would wait for ever for a factor that it no longer has.
    let user = &ownership::change(tx, user, Turn::FactorShown)?;
    factors::remove_totp(tx.db, user.id)?;
    evict(tx, user, Eviction::FactorChanged)?;
    log::write(tx, Event::TotpDisabled, Some(user), None)?;
    admins::announce_if_admin(tx, user, AdminChange::FactorRemoved)?;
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
    // A thief may have moved the account away from its owner first.
    for former in links::emails(tx.db, user.id, Purpose::UndoEmailChange, tx.now)? {
        let holder = users::by_email(tx.db, &former)?;
        if !holder.is_some_and(|it| it.id == user.id || it.ownership.is_settled()) {
            post::send(tx, user, &former, &Topic::AccountDeleted)?;
        }
    }
    evict(tx, user, Eviction::Deleted)?;
    users::delete(tx.db, user.id)?;
    admins::announce_if_admin(tx, user, AdminChange::Deleted)?;
    // Clearing out accounts that nobody confirmed must not mail strangers.
    if user.email_verified || matches!(tx.by, By::User { id, .. } if *id == user.id) {
        post::notify(tx, user, &Topic::AccountDeleted)?;
    }
    log::write(tx, Event::UserDeleted, Some(user), None)
}
