//! What an admin's token alone must not do, and an API key never.

use crate::app::shared::transaction::{By, Tx};
use crate::domain::{Refusal, Role, User, UserId};
use crate::error::Result;

/// Call this before making or changing a user who has `role`.
pub(super) fn require_for(tx: &Tx, role: Role) -> Result<()> {
    if tx.settings.admin.confirm_changes { insist_for(tx, role) } else { keep_keys_from(tx, role) }
}

/// The same whatever `admin.confirm_changes` says, for what no earlier program could do.
pub(super) fn insist_for(tx: &Tx, role: Role) -> Result<()> {
    keep_keys_from(tx, role)?;
    if role == Role::Admin && !matches!(tx.by, By::Operator { .. }) && !tx.is_confirmed()? {
        Err(Refusal::ConfirmationRequired.into())
    } else {
        Ok(())
    }
}

/// A new email hands anyone's account to whoever reads it.
pub(super) fn require_for_handover(tx: &Tx) -> Result<()> {
    if matches!(tx.by, By::User { .. }) { require_for(tx, Role::Admin) } else { Ok(()) }
}

/// Every change comes through here, so a key that a route let in to read cannot make one.
pub(super) fn keep_keys_from(tx: &Tx, role: Role) -> Result<()> {
    match tx.by {
        By::ApiKey { may_write: false, .. } => Err(Refusal::OutOfScope.into()),
        By::ApiKey { .. } if role == Role::Admin => Err(Refusal::NotForKeys.into()),
        _ => Ok(()),
    }
}

/// The user that a call is about to change.
pub(super) fn changeable(tx: &Tx, id: UserId) -> Result<User> {
    let user = tx.user(id)?;
    require_for(tx, user.role).map(|()| user)
}
