//! Taking an account back from a change of email, through a link to the former one.

use super::{Inbox, claims};
use crate::app::account::{admins, way_changes};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, link, log, ownership, post, ways};
use crate::crypto::Digest;
use crate::domain::{Email, Event, Guard, LinkToken, Refusal, Turn, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{Link, Purpose};
use crate::store::users;

const UNDO: &[Purpose] = &[Purpose::UndoEmailChange];

/// How the owner gets in afterwards.
pub enum Undone {
    /// With this reset link, which is also mailed.
    Reset(LinkToken),
    /// The shop has no passwords.
    SignIn,
    /// Its second factor is a passkey that may be the thief's, so only the shop can open it.
    Closed,
}

impl Inbox<'_> {
    /// Whether undoing would take the email from another account.
    pub fn undo_closes_another(&self, token: &LinkToken) -> Result<bool> {
        self.call.look(|tx| {
            let (link, user) = link::open(tx, Digest::of(token.expose()), UNDO)?;
            Ok(other_holder(tx, &link.email, &user)?.is_some())
        })
    }

    /// Whoever made the change had a way in, so those go too.
    pub async fn undo_email_change(&self, token: &LinkToken) -> Result<Undone> {
        let token = Digest::of(token.expose());
        self.call.transact(move |tx| undo(tx, token)).await
    }
}

/// A customer may have taken the email since the change, perhaps to block the link. Staff were chosen.
fn other_holder(tx: &Tx, former: &Email, user: &User) -> Result<Option<User>> {
    match users::by_email(tx.db, former)?.filter(|it| it.id != user.id) {
        Some(holder) if holder.role.is_staff() => Err(Refusal::EmailIsStaffs.into()),
        holder => Ok(holder),
    }
}

fn undo(tx: &Tx, token: Digest) -> Result<Undone> {
    // Spending it voids the links of later changes, which a thief may hold.
    let (Link { email: former, .. }, user) = link::spend(tx, token, UNDO)?;
    if let Some(holder) = other_holder(tx, &former, &user)? {
        claims::release(tx, &holder)?;
    }
    let guard = ways::guard(tx, &user)?;
    let restored = way_changes::telling_of_removals(tx, &user, || {
        ownership::change_email(tx, &user, &former, Turn::Undone(guard))
    })?;
    limits::forget(tx, &former, Some(Kind::Password))?;
    log::write_own(tx, Event::EmailChangeUndone, &restored, Some(&format!("from {}", user.email)))?;
    post::notify(tx, &user, &Topic::EmailTakenBack)?;
    admins::announce_own_email(tx, &restored, &former)?;
    if guard == Guard::Passkey {
        return Ok(Undone::Closed);
    }
    if !tx.settings.sign_in.password {
        return Ok(Undone::SignIn);
    }
    link::send_reset(tx, &restored, |token, ttl| Topic::ResetPassword(token, ttl))
        .map(Undone::Reset)
}
