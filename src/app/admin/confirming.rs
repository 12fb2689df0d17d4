//! What an admin's token alone must not do, and an API key never.

use crate::app::shared::transaction::{By, Tx};
use crate::domain::{Refusal, Role, User, UserId};
use crate::error::Result;

/// Call this before making or changing a user who has `role`.
pub(super) fn require_for(tx: &Tx, role: Role) -> Result<()> {
    keep_keys_from(tx, role)?;
    let is_needed = role == Role::Admin
        && tx.settings.admin.confirm_changes
        && !matches!(tx.by, By::Operator { .. });
    if is_needed && !tx.is_confirmed()? {
        Err(Refusal::ConfirmationRequired.into())
    } else {
        Ok(())
    }
}

pub(super) fn keep_keys_from(tx: &Tx, role: Role) -> Result<()> {
    let is_barred = role == Role::Admin && matches!(tx.by, By::ApiKey { .. });
    if is_barred { Err(Refusal::NotForKeys.into()) } else { Ok(()) }
}

/// The user that a call is about to change.
pub(super) fn changeable(tx: &Tx, id: UserId) -> Result<User> {
    let user = tx.user(id)?;
    require_for(tx, user.role).map(|()| user)
}
