//! Changing one's own email.

use super::Account;
use super::confirming::Confirmation;
use crate::app::sessions::renewal::Changed;
use crate::app::shared::{limits, log, post};
use crate::domain::{Email, Event};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::Purpose;
use crate::store::users;

impl Account<'_> {
    /// Nothing changes until the new address confirms. Answers alike if it is taken.
    pub async fn request_email_change(
        &self,
        confirmation: Confirmation,
        new: Email,
    ) -> Result<Changed<()>> {
        let ttl = self.call.app.settings().require_mail()?.verify_ttl;
        self.confirmed(confirmation, move |tx, user| {
            limits::count(tx, Kind::ChangeLink, &new)?;
            if users::by_email(tx.db, &new)?.is_none() {
                let token = post::new_link(tx, &user, Purpose::ChangeEmail, &new, ttl)?;
                post::send(tx, &user, &new, &Topic::ConfirmNewEmail(&token, ttl))?;
            }
            log::write(tx, Event::EmailChangeRequested, Some(&user), Some(&format!("to {new}")))
        })
        .await
    }
}
