//! Adding and removing passkeys and providers, whoever asks for it.

use super::admins;
use crate::app::shared::eviction::evict;
use crate::app::shared::transaction::{By, Tx};
use crate::app::shared::{log, post, ways};
use crate::app::sign_in::arrival::Arrived;
use crate::crypto::random;
use crate::domain::{
    Event, Eviction, Identity, Method, PasskeyId, Problem, Refusal, User, Way, phrase,
};
use crate::error::Result;
use crate::mail::{AdminChange, Topic};
use crate::store::identities::{self, IdentityRecord};
use crate::store::passkeys::{self, PasskeyRecord};
use crate::store::sessions;

const MOST_OF_A_KIND: usize = 20;

pub fn require_room(held: usize) -> Result<()> {
    let flaw = || phrase!("rule-too-many-ways", most = MOST_OF_A_KIND);
    if held < MOST_OF_A_KIND { Ok(()) } else { Err(Problem::new("account", flaw()).into()) }
}

pub fn add_passkey(tx: &Tx, user: &User, passkey: &PasskeyRecord) -> Result<()> {
    require_room(passkeys::of_user(tx.db, user.id)?.len())?;
    let was_guarded = ways::needs_passkey(tx, user)?;
    if !passkeys::insert(tx.db, user.id, passkey)? {
        return Err(Problem::new("credential", phrase!("rule-passkey-known")).into());
    }
    // Sessions from before the role's second factor have shown none.
    if ways::needs_passkey(tx, user)? && !was_guarded {
        evict(tx, user, Eviction::FactorChanged)?;
    }
    log::write(tx, Event::PasskeyAdded, Some(user), Some(&format!("passkey {}", passkey.id)))?;
    admins::announce_if_admin(tx, user, AdminChange::PasskeyAdded)?;
    announce_added(tx, user, Way::Passkey)
}

/// The lost device may hold a session, so the others end.
pub fn remove_passkey(tx: &Tx, user: &User, id: PasskeyId) -> Result<()> {
    if !passkeys::delete(tx.db, user.id, id)? {
        return Err(Refusal::NotFound.into());
    }
    evict(tx, user, Eviction::FactorChanged)?;
    if let By::User { id: asker, session, .. } = tx.by
        && *asker == user.id
        && !passkeys::has_any(tx.db, user.id)?
    {
        sessions::drop_methods(tx.db, *session, Method::Passkey.into())?;
    }
    announce_passkey_removed(tx, user, id)
}

fn announce_passkey_removed(tx: &Tx, user: &User, id: PasskeyId) -> Result<()> {
    log::write(tx, Event::PasskeyRemoved, Some(user), Some(&format!("passkey {id}")))?;
    admins::announce_if_admin(tx, user, AdminChange::PasskeyRemoved)?;
    post::notify(tx, user, &Topic::WayRemoved(Way::Passkey))
}

/// Spends the arrival, and links its identity unless `user` has it already. Returns whether it was new.
pub fn link(tx: &Tx, user: &User, arrival: &Arrived) -> Result<bool> {
    let (realm, subject) = (&arrival.provider.realm, arrival.subject());
    arrival.spend(tx)?;
    match identities::owner(tx.db, realm, subject)? {
        Some(owner) if owner.id == user.id => {
            return identities::note_use(tx.db, realm, subject, tx.now).map(|()| false);
        }
        Some(_) => return Err(Refusal::IdentityTaken.into()),
        None => require_room(identities::of_user(tx.db, user.id)?.len())?,
    }
    let identity = IdentityRecord {
        id: random::id(tx.now)?,
        realm: realm.clone(),
        subject: subject.to_owned(),
        email: arrival.email().cloned(),
        created_at: tx.now,
        last_used_at: Some(tx.now),
    };
    identities::insert(tx.db, user.id, &identity)?;
    log::write_own(tx, Event::IdentityLinked, user, Some(&arrival.provider.name))?;
    Ok(true)
}

/// The same for an account that was there before, whose owner is told.
pub fn link_and_tell(tx: &Tx, user: &User, arrival: &Arrived) -> Result<()> {
    if link(tx, user, arrival)? {
        announce_added(tx, user, Way::Provider(&arrival.provider.label))
    } else {
        Ok(())
    }
}

pub fn unlink(tx: &Tx, user: &User, identity: &Identity) -> Result<()> {
    identities::delete(tx.db, user.id, identity.id)?;
    evict(tx, user, Eviction::FactorChanged)?;
    announce_unlinked(tx, user, identity)
}

fn announce_unlinked(tx: &Tx, user: &User, identity: &Identity) -> Result<()> {
    log::write(tx, Event::IdentityUnlinked, Some(user), Some(&identity.provider))?;
    post::notify(tx, user, &Topic::WayRemoved(Way::Provider(&identity.label)))
}

/// Runs an eviction, and logs and mails each passkey and provider that it removed.
pub fn telling_of_removals<T>(
    tx: &Tx,
    user: &User,
    eviction: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let before = ways::of(tx, user)?;
    let outcome = eviction()?;
    let user = &tx.user(user.id)?;
    let after = ways::of(tx, user)?;
    if after.identities.is_empty() {
        before.identities.iter().try_for_each(|it| announce_unlinked(tx, user, it))?;
    }
    if after.passkeys.is_empty() {
        before.passkeys.iter().try_for_each(|it| announce_passkey_removed(tx, user, it.id))?;
    }
    Ok(outcome)
}

/// Undoes `change` if it takes away the last way in. The write lock makes this hold under concurrent calls.
pub fn keeping_one(tx: &Tx, user: &User, change: impl FnOnce() -> Result<()>) -> Result<()> {
    let had_one = ways::of(tx, user)?.lets_anyone_in();
    change()?;
    let is_insisted = matches!(tx.by, By::Operator { insists: true });
    if had_one && !is_insisted && !ways::of(tx, &tx.user(user.id)?)?.lets_anyone_in() {
        return Err(Refusal::LastWayIn.into());
    }
    Ok(())
}

fn announce_added(tx: &Tx, user: &User, way: Way) -> Result<()> {
    evict(tx, user, Eviction::WayAdded)?;
    post::notify(tx, user, &Topic::WayAdded(way))
}
