//! The one way out of an account: what each eviction spares. Everything else goes.

use self::Fate::*;
use self::Hold::*;
use super::transaction::Tx;
use super::ways;
use crate::domain::{Eviction, Method, User};
use crate::error::Result;
use crate::store::endings::{self, Ending};
use crate::store::links::{self, Purpose};
use crate::store::{
    factors, identities, invitations, known_networks, mailed_codes, passkeys, users,
};

/// All that whoever has been in an account can leave behind. A test fails while a table that names
/// a user is neither here nor excused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Hold {
    /// With what they gave to clients, and the tickets that are bound to them.
    Sessions,
    /// Those that an admin sent, and the links that they were given to pass on.
    Invitations,
    Password,
    /// With its recovery codes.
    Totp,
    Passkeys,
    Identities,
    /// Whoever holds an account at a provider with the same email needs no link to begin with.
    /// Removing an identity ends these too. This is for an account that has none yet.
    AutomaticLinks,
    /// Their marks have no row, and neither have sign-ins under way, which go with them.
    KnownBrowsers,
    KnownNetworks,
    MailedCodes,
    Links(Purpose),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Keep,
    /// Only the session, or the network, that asks for the change.
    KeepAskers,
    /// A stranger who registered the email must not be able to void what only its owner can use.
    KeepUntilSettled,
    /// Mail alone removes no second factor.
    KeepIfSecondFactor,
    /// The same where they may be a thief's: they guard the account, and no longer open it.
    SuspendIfSecondFactor,
    /// The asker signed in with one of that kind.
    KeepIfShown,
    Drop,
}

const WAYS_IN: &[Hold] = &[Password, Totp, Passkeys, Identities, AutomaticLinks];
const WAYS_BUT_PASSWORD: &[Hold] = &[Totp, Passkeys, Identities, AutomaticLinks];
const KNOWN_PLACES: &[Hold] = &[KnownBrowsers, KnownNetworks];
const IN_THE_INBOX: &[Hold] =
    &[MailedCodes, Links(Purpose::ResetPassword), Links(Purpose::VerifyEmail)];
const UNDER_WAY: &[Hold] = &[Links(Purpose::ChangeEmail), Links(Purpose::FinishLogin)];
/// A thief must not be able to void these, so only the shop's decisions do.
const UNDO_LINKS: &[Hold] = &[Links(Purpose::UndoEmailChange)];
const SHOPS_LINKS: &[Hold] = &[Links(Purpose::Recover), Links(Purpose::HandedReset)];

#[rustfmt::skip]
fn spared_by(why: Eviction) -> &'static [(Fate, &'static [Hold])] {
    match why {
        Eviction::WayAdded => &[
            (Keep, &[Sessions, Invitations]),
            (Keep, WAYS_IN),
            (Keep, KNOWN_PLACES),
            (Keep, IN_THE_INBOX),
            (Keep, UNDO_LINKS),
        ],
        Eviction::FactorChanged => &[
            (KeepAskers, &[Sessions, KnownNetworks]),
            (Keep, WAYS_IN),
            (Keep, IN_THE_INBOX),
            (Keep, UNDO_LINKS),
        ],
        Eviction::PasswordChanged => &[
            (KeepAskers, &[Sessions, KnownNetworks]),
            (Keep, WAYS_BUT_PASSWORD),
            (KeepUntilSettled, IN_THE_INBOX),
            (Keep, UNDO_LINKS),
        ],
        Eviction::PasswordReset => &[
            (KeepAskers, &[KnownNetworks]),
            (Keep, WAYS_BUT_PASSWORD),
            (Keep, UNDO_LINKS),
        ],
        Eviction::PasswordAssigned => &[
            (Keep, WAYS_BUT_PASSWORD),
        ],
        Eviction::InboxProved => &[
            (Keep, &[Totp]),
            (KeepIfSecondFactor, &[Passkeys]),
            (KeepUntilSettled, &[AutomaticLinks]),
            (Keep, UNDO_LINKS),
        ],
        Eviction::EmailChanged { .. } => &[
            (KeepAskers, &[Sessions, KnownNetworks]),
            (Keep, WAYS_IN),
            (Keep, UNDO_LINKS),
        ],
        Eviction::EmailAssigned => &[
            (Keep, WAYS_IN),
        ],
        Eviction::EmailReleased => &[
            (Keep, WAYS_IN),
            (Keep, UNDO_LINKS),
        ],
        Eviction::EmailChangeUndone => &[
            (Keep, &[Totp]),
            (SuspendIfSecondFactor, &[Passkeys]),
            (Keep, UNDO_LINKS),
        ],
        Eviction::SessionEnded => &[
            (Keep, &[Sessions]),
            (Keep, WAYS_IN),
            (Keep, KNOWN_PLACES),
            (Keep, IN_THE_INBOX),
            (Keep, UNDER_WAY),
            (Keep, UNDO_LINKS),
            (Keep, SHOPS_LINKS),
        ],
        Eviction::Revoked | Eviction::RoleChanged => &[
            (Keep, WAYS_IN),
            (Keep, KNOWN_PLACES),
            (Keep, IN_THE_INBOX),
            (Keep, UNDO_LINKS),
            (Keep, SHOPS_LINKS),
        ],
        Eviction::PromotedUnsettled { .. } => &[
            (Keep, &[Password, Totp, AutomaticLinks]),
            (KeepIfShown, &[Passkeys, Identities]),
            (Keep, KNOWN_PLACES),
            (Keep, IN_THE_INBOX),
            (Keep, UNDO_LINKS),
            (Keep, SHOPS_LINKS),
        ],
        Eviction::Disabled => &[
            (Keep, WAYS_IN),
            (Keep, KNOWN_PLACES),
            (Keep, UNDO_LINKS),
        ],
        Eviction::Recovered | Eviction::Deleted => &[],
    }
}

fn fate(hold: Hold, why: Eviction) -> Fate {
    let line = spared_by(why).iter().find(|(_, holds)| holds.contains(&hold));
    line.map_or(Drop, |(fate, _)| *fate)
}

fn every_hold() -> impl Iterator<Item = Hold> {
    let holds = [Sessions, Invitations, MailedCodes].into_iter();
    holds.chain([WAYS_IN, KNOWN_PLACES].concat()).chain(Purpose::ALL.map(Links))
}

/// Takes from `user`'s account all that `why` does not spare. Returns how many sessions ended.
pub fn evict(tx: &Tx, user: &User, why: Eviction) -> Result<usize> {
    let (db, id, mut ended) = (tx.db, user.id, 0);
    let asker = if let Eviction::EmailChanged { asker } = why { asker } else { tx.by.session() };
    let needs_passkey = ways::needs_passkey(tx, user)?;
    let was_shown =
        |method| matches!(why, Eviction::PromotedUnsettled { shown } if shown.include(method));
    for hold in every_hold() {
        let fate = fate(hold, why);
        match (hold, fate) {
            (_, Keep) => {}
            (_, KeepUntilSettled) if !user.ownership.is_settled() => {}
            (Passkeys, KeepIfSecondFactor) if needs_passkey => {}
            (Passkeys, SuspendIfSecondFactor) if needs_passkey => passkeys::suspend_all(db, id)?,
            (Passkeys, KeepIfShown) if was_shown(Method::Passkey) => {}
            (Identities, KeepIfShown) if was_shown(Method::Provider) => {}
            (Passkeys, _) => passkeys::delete_all(db, id)?,
            (Sessions, _) => {
                let spared = asker.filter(|_| fate == KeepAskers);
                ended = endings::end(db, id, spared.map_or(Ending::All, Ending::AllBut), tx.now)?;
            }
            (KnownNetworks, _) => {
                let spared = (fate == KeepAskers).then(|| tx.client.network());
                known_networks::forget(db, id, spared.as_deref())?;
            }
            (Invitations, _) => invitations::end_sent_by(db, Some(id), tx.now)?,
            (Password, _) => users::set_password(db, id, None)?,
            (Totp, _) => factors::remove_totp(db, id)?,
            (Identities, _) => identities::delete_all(db, id)?,
            (AutomaticLinks, _) => users::stop_automatic_links(db, id)?,
            (KnownBrowsers, _) => users::note_credential_change(db, id)?,
            (MailedCodes, _) => mailed_codes::delete_users(db, id)?,
            (Links(purpose), _) => links::delete(db, id, purpose)?,
        }
    }
    Ok(ended)
}

#[cfg(test)]
#[path = "eviction_tests.rs"]
mod tests;
