//! Which ways into an account work, by today's settings.

use super::transaction::Tx;
use crate::config::Settings;
use crate::domain::{Guard, Identity, Passkey, Timestamp, User, WaysIn};
use crate::error::Result;
use crate::store::Db;
use crate::store::identities::{self, IdentityRecord};
use crate::store::passkeys::{self, PasskeyRecord};

pub fn of(tx: &Tx, user: &User) -> Result<WaysIn> {
    stored(tx.db, tx.settings, user)
}

/// A code works for an unconfirmed email too, and confirms it.
pub fn any_works(db: &Db, settings: &Settings, user: &User, now: Timestamp) -> Result<bool> {
    let mailed_code = settings.sign_in.mailed_code && !user.ownership.bars_inbox(now);
    Ok(WaysIn { mailed_code, ..stored(db, settings, user)? }.lets_anyone_in())
}

fn stored(db: &Db, settings: &Settings, user: &User) -> Result<WaysIn> {
    Ok(WaysIn {
        password: has_password(settings, user),
        mailed_code: settings.sign_in.mailed_code && user.email_verified,
        passkeys: passkeys::of_user(db, user.id)?
            .into_iter()
            .map(|it| passkey(settings, it))
            .collect(),
        identities: identities::of_user(db, user.id)?
            .into_iter()
            .map(|it| identity(settings, it))
            .collect(),
        needs_passkey: is_guarded_by_passkey(db, settings, user)?,
    })
}

pub fn has_password(settings: &Settings, user: &User) -> bool {
    user.has_password && settings.sign_in.password
}

/// Whether a passkey is the second factor that the user's role requires. One that no longer works
/// counts too: else a change of settings would let a password alone enrol another.
pub fn needs_passkey(tx: &Tx, user: &User) -> Result<bool> {
    is_guarded_by_passkey(tx.db, tx.settings, user)
}

fn is_guarded_by_passkey(db: &Db, settings: &Settings, user: &User) -> Result<bool> {
    Ok(!user.totp_enabled
        && settings.totp.required_for.contains(&user.role)
        && passkeys::has_any(db, user.id)?)
}

pub fn guard(tx: &Tx, user: &User) -> Result<Guard> {
    Ok(match (user.totp_enabled, needs_passkey(tx, user)?) {
        (true, _) => Guard::Totp,
        (_, true) => Guard::Passkey,
        _ => Guard::None,
    })
}

/// Whether anything but its inbox opens or guards the account, or would if it were turned on.
pub fn has_credentials(tx: &Tx, user: &User) -> Result<bool> {
    Ok(user.has_password || user.totp_enabled || of(tx, user)?.has_added_ones())
}

pub fn passkey(settings: &Settings, record: PasskeyRecord) -> Passkey {
    let PasskeyRecord { id, name, site, created_at, last_used_at, .. } = record;
    let is_usable = site.is_some() && site == settings.sign_in.passkey_site;
    Passkey { id, name, created_at, last_used_at, is_usable }
}

fn identity(settings: &Settings, record: IdentityRecord) -> Identity {
    let IdentityRecord { id, realm, email, created_at, last_used_at, .. } = record;
    let found = settings.sign_in.providers.iter().find(|it| it.realm == realm);
    let (provider, label) = found.map_or((&realm, &realm), |it| (&it.name, &it.label));
    Identity {
        id,
        provider: provider.clone(),
        label: label.clone(),
        email,
        created_at,
        last_used_at,
        is_usable: found.is_some(),
    }
}
