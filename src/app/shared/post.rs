//! Writing to users. A letter is queued in the transaction of its cause and sent later, so the
//! mail server can neither delay nor change an answer.

use std::time::Duration;

use zeroize::Zeroizing;

use super::limits;
use super::transaction::Tx;
use crate::crypto::SealedFor;
use crate::domain::{Email, User};
use crate::error::{Context, Result};
use crate::mail::Topic;
use crate::store::attempts::Kind;
use crate::store::outbox;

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
    if to.is_placeholder() {
        return Ok(());
    }
    // A link answers whoever just asked for it. A notice may be a thief's doing.
    let (language, lifetime) = match topic.link() {
        Some((_, _, ttl)) if matches!(topic, Topic::UndoEmailChange(..)) => (user.language, ttl),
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
