//! The one place that says whether an admin, an API key or the operator may do something.

use crate::app::shared::transaction::{By, Door, Tx};
use crate::domain::{Email, Refusal, Role, User, UserId};
use crate::error::Result;
use crate::store::{invitations, links};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Create,
    Invite,
    Withdraw,
    Rename,
    /// The role, the state, or whether the email is confirmed.
    Change,
    /// A new email hands the account to whoever reads it, and a new external id hands it
    /// someone's orders.
    Reassign,
    /// Or takes one away.
    SetWayIn,
    SendReset,
    Unlock,
    UnlockSelf,
    EndSessions,
    Delete,
    Erase,
    Recover,
}

/// Call this before the first write, since a write may end the very session that is asking.
/// `target` is the role that the user has, or is about to get.
pub(super) fn authorize(tx: &Tx, action: Action, target: Role) -> Result<()> {
    let refusal = match tx.by {
        By::Operator { .. } => None,
        By::Anonymous => Some(Refusal::Forbidden),
        By::ApiKey { may_write: false, .. } => Some(Refusal::OutOfScope),
        By::ApiKey { .. } if action == Action::Recover => Some(Refusal::RecoveryNotForKeys),
        By::ApiKey { .. } => (target == Role::Admin).then_some(Refusal::NotForKeys),
        By::User { door, .. } => {
            let is_unconfirmed =
                needs_confirming(tx, *door, action, target) && !tx.is_confirmed()?;
            is_unconfirmed.then_some(Refusal::ConfirmationRequired)
        }
    };
    refusal.map_or(Ok(()), |refusal| Err(refusal.into()))
}

/// The user that `action` is about to change.
pub(super) fn authorized(tx: &Tx, action: Action, id: UserId) -> Result<User> {
    let user = tx.user(id)?;
    authorize(tx, action, user.role).map(|()| user)
}

/// Call this too before giving an account `email`, making staff of one that has it, inviting it or erasing it.
/// Whoever knows that account's password could get an invitation's role, and an admin's link that
/// undoes a change away from that email would be lost.
pub(super) fn authorize_email(tx: &Tx, email: &Email) -> Result<()> {
    let as_if_inviting = |role, to_a_key: Refusal| match authorize(tx, Action::Invite, role) {
        Err(error) if error.is(Refusal::NotForKeys) => Err(to_a_key.into()),
        other => other,
    };
    if links::can_undo_for(tx.db, email, Role::Admin, tx.now)? {
        as_if_inviting(Role::Admin, Refusal::UndoesForAdmin)?;
    }
    let invitation = invitations::by_email(tx.db, email)?.filter(|it| tx.now < it.expires_at);
    invitation.map_or(Ok(()), |it| as_if_inviting(it.role, Refusal::InvitedAsAdmin))
}

/// What an admin's session must not do unless it was confirmed a moment ago. Over the API, what
/// release 1 allowed waits for `admin.confirm_changes`.
fn needs_confirming(tx: &Tx, door: Door, action: Action, target: Role) -> bool {
    use Action::*;
    let (is_strict, of_admin) = (tx.settings.admin.confirm_changes, target == Role::Admin);
    let at_console = door == Door::Console;
    match action {
        EndSessions | Withdraw => false,
        Rename | SendReset => is_strict && of_admin,
        // It gives a guesser new tries.
        Unlock => is_strict && of_admin || at_console && target.is_staff(),
        // Or a stolen token could guess at its own admin's password and codes without end.
        UnlockSelf => true,
        Create | Invite | Change | SetWayIn | Delete => is_strict && of_admin || at_console,
        Erase => of_admin || at_console,
        Reassign => is_strict || of_admin || at_console,
        // Without mail, the link goes to whoever asks.
        Recover => is_strict || of_admin || at_console || tx.settings.mail.is_none(),
    }
}
