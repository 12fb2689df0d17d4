//! Mail and its links. A letter is queued in the transaction of its cause and sent later, so the
//! mail server can neither delay nor change an answer.

use std::time::Duration;

use zeroize::Zeroizing;

use super::transaction::Tx;
use super::{limits, log};
use crate::crypto::{Digest, SealedFor, random};
use crate::domain::{Email, Event, LinkToken, Refusal, User};
use crate::error::{Context, Result};
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::links::{self, Link, Purpose};
use crate::store::{outbox, users};

const NOTICE_LIFETIME: Duration = Duration::from_hours(72);

/// Tells the owner what happened, if the shop sends mail.
pub fn notify(tx: &Tx, user: &User, topic: &Topic) -> Result<()> {
    // Anyone can register a stranger's address, so even these must not be able to flood it.
    if tx.settings.mail.is_none()
        || !limits::is_within(tx, Kind::Notice(topic.name()), &user.email)?
    {
        return Ok(());
    }
    send(tx, user, &user.email, topic)
}

pub fn send(tx: &Tx, user: &User, to: &Email, topic: &Topic) -> Result<()> {
    // A link answers whoever just asked for it. A notice may be a thief's doing.
    let (language, lifetime) = match topic.link() {
        Some((_, _, ttl)) => (tx.client.language.unwrap_or(user.language), ttl),
        None => (user.language, NOTICE_LIFETIME),
    };
    let letter = serde_json::to_vec(&topic.letter(to, language, tx.settings));
    let sealed = tx
        .core
        .key
        .seal(SealedFor::Mail, &Zeroizing::new(letter.context("cannot write a letter")?))?;
    outbox::insert(tx.db, &sealed, tx.now, tx.now + lifetime)
}

/// A single-use token, which voids the user's earlier one for that purpose.
pub fn new_link(
    tx: &Tx,
    user: &User,
    purpose: Purpose,
    email: &Email,
    ttl: Duration,
) -> Result<LinkToken> {
    let token: LinkToken = random::token()?;
    let link = Link { user: user.id, purpose, email: email.clone(), asked_by: tx.by.session() };
    links::replace(tx.db, Digest::of(token.expose()), &link, tx.now + ttl)?;
    Ok(token)
}

pub fn link_owner(tx: &Tx, link: Option<&Link>) -> Result<User> {
    let user = users::by_id(tx.db, link.ok_or(Refusal::InvalidLink)?.user)?;
    Ok(user.filter(|user| !user.disabled).ok_or(Refusal::InvalidLink)?)
}

pub fn send_verification(tx: &Tx, user: &User) -> Result<()> {
    let ttl = tx.settings.require_mail()?.verify_ttl;
    let token = new_link(tx, user, Purpose::VerifyEmail, &user.email, ttl)?;
    send(tx, user, &user.email, &Topic::VerifyEmail(&token, ttl))
}

pub fn send_reset_link(
    tx: &Tx,
    user: &User,
    topic: fn(&LinkToken, Duration) -> Topic<'_>,
) -> Result<()> {
    let ttl = tx.settings.require_mail()?.reset_ttl;
    let token = new_link(tx, user, Purpose::ResetPassword, &user.email, ttl)?;
    send(tx, user, &user.email, &topic(&token, ttl))?;
    log::write(tx, Event::PasswordResetRequested, Some(user), None)
}
