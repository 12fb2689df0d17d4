//! Choosing a new password through a mailed link.

use super::{Inbox, claims};
use crate::app::account::changes;
use crate::app::shared::transaction::Tx;
use crate::app::shared::{limits, link, log, new_password, post};
use crate::crypto::{Digest, random};
use crate::domain::{Email, Event, Evidence, LinkToken, Password, PasswordHash, Refusal, User};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Purpose};
use crate::store::users;

const RESET: &[Purpose] = &[Purpose::ResetPassword];

/// Which account the new password opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reset {
    SameAccount,
    NewAccount,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    Only(Reset),
    /// The account asks for a code that the inbox's owner may never have set up.
    Either,
}

impl Inbox<'_> {
    /// Answers alike whether or not the email has an account.
    pub async fn request_password_reset(&self, email: Email) -> Result<()> {
        self.call
            .transact(move |tx| {
                limits::count(tx, Kind::ResetLink, &email)?;
                let Some(user) = users::by_email(tx.db, &email)?.filter(|user| !user.disabled)
                else {
                    return Ok(());
                };
                link::send_reset(tx, &user, |token, ttl| Topic::ResetPassword(token, ttl)).map(drop)
            })
            .await
    }

    pub fn reset_offer(&self, token: &LinkToken) -> Result<Offer> {
        self.call.look(|tx| {
            let (_, user) = link::open(tx, Digest::of(token.expose()), RESET)?;
            Ok(if is_another_inboxs(tx, &user)? {
                Offer::Only(Reset::NewAccount)
            } else if tx.settings.registration.open && user.totp_enabled && user.is_releasable() {
                Offer::Either
            } else {
                Offer::Only(Reset::SameAccount)
            })
        })
    }

    /// Signs nobody in, and leaves the second factor as it is. With `new_account`, the email and
    /// the password go to an empty account instead.
    pub async fn reset_password(
        &self,
        token: &LinkToken,
        new: Password,
        new_account: bool,
    ) -> Result<Reset> {
        let token = Digest::of(token.expose());
        let (_, user) = self.call.look(|tx| link::open(tx, token, RESET))?;
        let hash = new_password::vet_and_hash(&self.call, "newPassword", new, &user).await?;
        self.call
            .transact(move |tx| {
                let (_, user) = link::spend(tx, token, RESET)?;
                limits::let_past_networks(tx, &user.email)?;
                if new_account || is_another_inboxs(tx, &user)? {
                    start_over(tx, &user, &hash).map(|()| Reset::NewAccount)
                } else {
                    reset(tx, user, &hash).map(|()| Reset::SameAccount)
                }
            })
            .await
    }
}

/// The account came to this email by a link alone, and its former email can still take it back.
/// That email's reader may be a stranger, or the customer who mistyped this one.
fn is_another_inboxs(tx: &Tx, user: &User) -> Result<bool> {
    Ok(tx.settings.registration.open
        && user.is_releasable()
        && links::has_live(tx.db, user.id, Purpose::UndoEmailChange, tx.now)?)
}

fn reset(tx: &Tx, user: User, hash: &PasswordHash) -> Result<()> {
    let user = claims::prove(tx, user, Evidence::NewPassword)?;
    changes::replace_password(tx, &user, Some(hash))?;
    let notice = if user.is_releasable() { Topic::ResetBehindCode } else { Topic::PasswordChanged };
    post::notify(tx, &user, &notice)?;
    log::write_own(tx, Event::PasswordReset, &user, None)
}

fn start_over(tx: &Tx, former: &User, hash: &PasswordHash) -> Result<()> {
    if !former.is_releasable() {
        return Err(Refusal::EmailSettled.into());
    }
    if !tx.settings.registration.open {
        return Err(Refusal::RegistrationClosed.into());
    }
    claims::release(tx, former)?;
    let language = tx.client.language.unwrap_or(former.language);
    let user = User { language, ..User::new(random::id(tx.now)?, former.email.clone(), tx.now) };
    users::insert(tx.db, &user, Some(hash))?;
    let user = claims::prove(tx, user, Evidence::NewPassword)?;
    post::notify(tx, &user, &Topic::StartedOver)?;
    log::write_own(tx, Event::Registered, &user, Some(&format!("with the email of {}", former.id)))
}
