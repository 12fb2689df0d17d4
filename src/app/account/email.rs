//! Changing one's own email.

use super::Account;
use super::confirming::Confirmation;
use crate::app::sessions::renewal::Changed;
use crate::app::shared::{limits, link, log, post};
use crate::domain::{Event, NewEmail, Transport};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Link, Purpose};
use crate::store::{sessions, users};

impl Account<'_> {
    /// Mails a link that confirms the email, unless one is out.
    pub async fn ensure_confirmation_link(&self) -> Result<()> {
        let id = self.caller.user().id;
        self.call.transact(move |tx| link::ensure_verification(tx, &tx.user(id)?)).await
    }

    /// Nothing changes until the new email confirms. Answers alike if it is taken.
    pub async fn request_email_change(
        &self,
        confirmation: Confirmation,
        NewEmail(new): NewEmail,
    ) -> Result<Changed<()>> {
        let (ttl, asker) =
            (self.call.app.settings().require_mail()?.verify_ttl, self.caller.session());
        self.confirmed(confirmation, move |tx, user| {
            limits::count(tx, Kind::ChangeLink, &new)?;
            post::notify(tx, &user, &Topic::EmailChangeRequested(&new))?;
            // Asking again is how someone takes back a mistyped email, so this holds for a taken one too.
            links::delete(tx.db, user.id, Purpose::ChangeEmail)?;
            if users::by_email(tx.db, &new)?.is_none() {
                // An app's session cannot be shown by the browser that opens the link.
                let needs_sign_in = sessions::live(tx.db, asker, tx.now)?
                    .is_some_and(|it| it.transport == Transport::Cookies);
                let link = Link {
                    user: user.id,
                    purpose: Purpose::ChangeEmail,
                    email: new.clone(),
                    asked_by: Some(asker),
                    needs_sign_in,
                };
                post::send(
                    tx,
                    &user,
                    &new,
                    &Topic::ConfirmNewEmail(&link::issue(tx, &link, ttl)?, ttl),
                )?;
            }
            log::write(tx, Event::EmailChangeRequested, Some(&user), Some(&format!("to {new}")))
        })
        .await
    }
}
