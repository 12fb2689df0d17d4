//! Taking an account back from a change of email, through a link to the former one.

use super::{Inbox, claims};
use crate::app::account::changes;
use crate::app::shared::{link, log, post};
use crate::crypto::Digest;
use crate::domain::{Event, Evidence, LinkToken};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::endings::Ending;
use crate::store::links::{Link, Purpose};
use crate::store::users;

const UNDO: &[Purpose] = &[Purpose::UndoEmailChange];

impl Inbox<'_> {
    pub fn check_undo_link(&self, token: &LinkToken) -> Result<()> {
        self.call.look(|tx| link::open(tx, Digest::of(token.expose()), UNDO)).map(drop)
    }

    /// Whoever made the change had a way in, so those go too. Returns the token of a reset link,
    /// which is also mailed, if the shop has passwords.
    pub async fn undo_email_change(&self, token: &LinkToken) -> Result<Option<LinkToken>> {
        let token = Digest::of(token.expose());
        self.call
            .transact(move |tx| {
                // Spending it voids the links of later changes, which a thief may hold.
                let (Link { email: former, .. }, user) = link::spend(tx, token, UNDO)?;
                // Any other holder took the email since the change, perhaps to block this link.
                let squatter = users::by_email(tx.db, &former)?.filter(|it| it.id != user.id);
                squatter.map_or(Ok(()), |squatter| claims::release(tx, &squatter))?;

                let restored = changes::replace_email(tx, &user, &former, Ending::All)?;
                let restored = claims::prove(tx, restored, Evidence::NewPassword)?;
                changes::replace_password(tx, &restored, None)?;
                log::write_own(
                    tx,
                    Event::EmailChangeUndone,
                    &restored,
                    Some(&format!("from {}", user.email)),
                )?;
                post::notify(tx, &user, &Topic::EmailTakenBack)?;
                let reset = || {
                    link::send_reset(tx, &restored, |token, ttl| Topic::ResetPassword(token, ttl))
                };
                tx.settings.sign_in.password.then(reset).transpose()
            })
            .await
    }
}
