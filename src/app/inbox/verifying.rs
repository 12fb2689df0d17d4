//! Confirming an email, or a change of email, through a mailed link.

use super::Inbox;
use crate::app::account::admins;
use crate::app::sessions::Caller;
use crate::app::sessions::renewal::{self, Changed, Renewal};
use crate::app::shared::transaction::Tx;
use crate::app::shared::{browsers, challenge, limits, link, log, ownership, post, ways};
use crate::app::sign_in::password::check_password;
use crate::crypto::Digest;
use crate::domain::{
    Arrival, BY_LINK_ALONE, Email, Event, LinkToken, Password, Refusal, SessionId, TIME_TO_UNDO,
    Turn, User,
};
use crate::error::Result;
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Link, Purpose};
use crate::store::sessions;
use crate::store::users;

const CONFIRMING: &[Purpose] = &[Purpose::VerifyEmail, Purpose::ChangeEmail];

/// What a page should ask of whoever opened a link.
pub enum Asking {
    Nothing,
    /// `can_reset` is the email to which a reset link would go, if that is this same inbox.
    Password {
        can_reset: Option<Email>,
    },
    SignIn {
        is_change: bool,
    },
}

impl Inbox<'_> {
    /// Answers alike whether or not the email has an account.
    pub async fn resend_verification(&self, email: Email) -> Result<()> {
        self.call
            .transact(move |tx| {
                limits::count(tx, Kind::VerifyLink, &email)?;
                challenge::pass(tx, &email)?;
                match users::by_email(tx.db, &email)?.filter(|user| !user.disabled) {
                    // They were told to expect a mail.
                    Some(user) if user.email_verified => {
                        post::send(tx, &user, &email, &Topic::AlreadyConfirmed)
                    }
                    Some(user) if limits::has_room_in_inbox(tx, &user)? => {
                        link::send_verification(tx, &user)
                    }
                    _ => Ok(()),
                }
            })
            .await
    }

    pub fn asking(&self, token: &LinkToken, caller: Option<&Caller>) -> Result<Asking> {
        self.call.look(|tx| {
            let (link, user) = link::open(tx, Digest::of(token.expose()), CONFIRMING)?;
            let own_session = session_of(tx, &user, caller.map(Caller::session))?;
            let is_change = link.purpose == Purpose::ChangeEmail;
            Ok(match (link.needs_sign_in, asks_for_password(tx, &link, &user)?) {
                _ if own_session.is_some() => Asking::Nothing,
                (false, _) if needs_no_password(tx, &link, &user)? => Asking::Nothing,
                (false, true) => Asking::Password { can_reset: (!is_change).then_some(link.email) },
                // Signing in waits for this very link.
                (false, false) if !is_change && tx.settings.registration.require_verified_email => {
                    Asking::Nothing
                }
                _ => Asking::SignIn { is_change },
            })
        })
    }

    /// Takes the link of a verification or of a change. A session of the account, or its
    /// password, shows that the account and the inbox are one person's.
    pub async fn verify_email(
        &self,
        token: &LinkToken,
        caller: Option<&Caller>,
        password: Option<Password>,
    ) -> Result<Changed<()>> {
        let (call, token, caller) = (&self.call, Digest::of(token.expose()), caller.cloned());
        let (link, user) = call.look(|tx| link::open(tx, token, CONFIRMING))?;
        let proof = match password.filter(|_| !link.needs_sign_in) {
            Some(password) => Some(check_password(call, &user.email, password).await?),
            None => None,
        };
        let grant = call.transact(move |tx| {
            let (link, user) = link::spend(tx, token, CONFIRMING)?;
            let own_session = session_of(tx, &user, caller.as_ref().map(Caller::session))?;
            let has_password =
                proof.map(|proof| proof.user(tx)).transpose()?.is_some_and(|it| it.id == user.id);
            let is_holder =
                own_session.is_some() || has_password || needs_no_password(tx, &link, &user)?;
            if link.purpose == Purpose::ChangeEmail {
                change_email(tx, &link, &user, own_session, is_holder)?;
                let browser = caller.filter(|_| link.needs_sign_in);
                return browser
                    .map_or(Ok(None), |it| renewal::replace(tx, &it, Renewal::IfInCookies));
            }
            let has_password = asks_for_password(tx, &link, &user)?;
            // The password that she set does not show that the second factor is hers too.
            let is_holder = is_holder && !user.ownership.awaits_factor();
            let turn = if is_holder { Turn::BothShown } else { Turn::LinkAlone { has_password } };
            let detail = (!is_holder).then_some(BY_LINK_ALONE);
            log::write_own(tx, Event::EmailVerified, &ownership::change(tx, &user, turn)?, detail)?;
            Ok(None)
        });
        Changed::issue(call.app, ((), grant.await?))
    }
}

/// `session`, if it lives and is `user`'s.
pub(super) fn session_of(
    tx: &Tx,
    user: &User,
    session: Option<SessionId>,
) -> Result<Option<SessionId>> {
    let presence = session.map(|id| sessions::presence(tx.db, id, None, tx.now)).transpose()?;
    Ok(session.filter(|_| presence.flatten().is_some_and(|it| it.user.id == user.id)))
}

/// Someone who signs in with a passkey may not know the password. Where signing in waits for this
/// link, and a reset waits for signing in, asking for it would lock them out.
fn asks_for_password(tx: &Tx, link: &Link, user: &User) -> Result<bool> {
    let is_awaited =
        link.purpose == Purpose::VerifyEmail && tx.settings.registration.require_verified_email;
    Ok(ways::has_password(tx.settings, user) && !(is_awaited && ways::needs_passkey(tx, user)?))
}

/// This browser has entered the account, or only the reader of this very inbox ever could.
fn needs_no_password(tx: &Tx, link: &Link, user: &User) -> Result<bool> {
    Ok(browsers::knows(tx, user)
        || link.email == user.email
            && !ways::has_credentials(tx, user)?
            && !user.ownership.may_be_a_strangers())
}

fn change_email(
    tx: &Tx,
    link: &Link,
    user: &User,
    own_session: Option<SessionId>,
    is_holder: bool,
) -> Result<()> {
    // The new email may be mistyped, and its reader a stranger.
    let browser =
        link.needs_sign_in.then(|| own_session.ok_or(Refusal::SignInRequired)).transpose()?;
    // Changing back is an undoing, and must not hand a thief's inbox a link of its own.
    let undone = links::first_to(tx.db, user.id, Purpose::UndoEmailChange, &link.email, tx.now)?;
    undone.map_or(Ok(()), |way_back| links::spend(tx.db, way_back))?;
    let shown = match undone {
        _ if is_holder => Arrival::WithCredentials,
        Some(_) => Arrival::BackHome,
        None => Arrival::LinkAlone,
    };
    let turn = Turn::Moved { shown, asker: browser.or(link.asked_by) };
    let moved = ownership::change_email(tx, user, &link.email, turn)?;
    log::write_own(tx, Event::EmailChanged, user, Some(&format!("to {}", link.email)))?;
    admins::announce_own_email(tx, &moved, &user.email)?;
    if user.ownership.may_undo(tx.now) && undone.is_none() {
        let undo = link::issue(tx, &link::plain(user, Purpose::UndoEmailChange), TIME_TO_UNDO)?;
        post::send(
            tx,
            user,
            &user.email,
            &Topic::UndoEmailChange(&link.email, &undo, TIME_TO_UNDO),
        )?;
    } else {
        post::notify(tx, user, &Topic::EmailChanged(&link.email))?;
    }
    Ok(())
}
