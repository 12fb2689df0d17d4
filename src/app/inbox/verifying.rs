//! Confirming an email through a mailed link.

use super::Inbox;
use crate::app::account::changes;
use crate::app::shared::{limits, log, post};
use crate::crypto::Digest;
use crate::domain::{Email, Event, LinkToken, User};
use crate::error::Result;
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::sessions::Ending;
use crate::store::users;

impl Inbox<'_> {
    /// Answers alike whether or not the address has an account.
    pub async fn resend_verification(&self, email: Email) -> Result<()> {
        self.call.app.settings().require_mail()?;
        self.call
            .transact(move |tx| {
                limits::count(tx, Kind::VerifyLink, &email)?;
                let user = users::by_email(tx.db, &email)?
                    .filter(|user| !user.disabled && !user.email_verified);
                user.map_or(Ok(()), |user| post::send_verification(tx, &user))
            })
            .await
    }

    /// Takes the link of a verification or of a change.
    pub async fn verify_email(&self, token: &LinkToken) -> Result<()> {
        self.call.app.settings().require_mail()?;
        let token = Digest::of(token.expose());
        self.call
            .transact(move |tx| {
                if let Some(link) = links::spend(tx.db, token, Purpose::ChangeEmail, tx.now)? {
                    let user = post::link_owner(tx, Some(&link))?;
                    changes::replace_email(
                        tx,
                        &user,
                        &link.email,
                        true,
                        link.asked_by.map_or(Ending::All, Ending::AllBut),
                    )?;
                    return log::write_own(
                        tx,
                        Event::EmailChanged,
                        &user,
                        Some(&format!("to {}", link.email)),
                    );
                }
                let link = links::spend(tx.db, token, Purpose::VerifyEmail, tx.now)?;
                let user = User { email_verified: true, ..post::link_owner(tx, link.as_ref())? };
                users::update(tx.db, &user)?;
                log::write_own(tx, Event::EmailVerified, &user, None)
            })
            .await
    }
}
