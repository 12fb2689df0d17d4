//! The one place that changes whose an account is.

use super::transaction::Tx;
use super::{eviction, fields, limits};
use crate::domain::{Email, Refusal, Turn, User};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::users;

/// Applies `turn`, and evicts whom it says. Returns the user as they are now.
pub fn change(tx: &Tx, user: &User, turn: Turn) -> Result<User> {
    let (ownership, eviction) = user.ownership.after(turn, tx.now)?;
    if changes_hands(user, turn) {
        fields::clear(tx, user)?;
    }
    if ownership != user.ownership {
        users::set_ownership(tx.db, user.id, ownership)?;
    }
    if let Some(why) = eviction {
        eviction::evict(tx, user, why)?;
    }
    let user = tx.user(user.id)?;
    // The mark outlives the account, so that leaving and registering again ends no contest.
    if ownership.is_settled() {
        limits::forget(tx, &user.email, Some(Kind::Contest))?;
    } else if matches!(turn, Turn::Contested) && !ownership.awaits_factor() {
        limits::mark(tx, Kind::Contest, &user.email)?;
    }
    Ok(user)
}

/// Whether someone is about to get the account who has not shown that they filled in its fields.
fn changes_hands(user: &User, turn: Turn) -> bool {
    match turn {
        Turn::Undone(_) | Turn::Recovered { .. } => true,
        Turn::InboxAlone(_) => user.ownership.may_be_a_strangers(),
        _ => false,
    }
}

/// [`change`] for a turn that gives the account another email.
pub fn change_email(tx: &Tx, user: &User, new: &Email, turn: Turn) -> Result<User> {
    if !users::set_email(tx.db, user.id, new)? {
        return Err(Refusal::EmailTaken.into());
    }
    change(tx, user, turn)
}
