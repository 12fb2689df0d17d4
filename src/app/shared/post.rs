//! Writing to users. A letter is queued in the transaction of its cause and sent later, so the
//! mail server can neither delay nor change an answer.

use std::time::Duration;

use zeroize::Zeroizing;

use super::transaction::Tx;
use super::{challenge, limits};
use crate::crypto::{Digest, MasterKey, Sealed, SealedFor};
use crate::domain::{Email, User};
use crate::error::{Context, Result};
use crate::mail::{Letter, Recipient, Topic};
use crate::store::Db;
use crate::store::attempts::Kind;
use crate::store::outbox::{self, NewLetter};

const NOTICE_LIFETIME: Duration = Duration::from_hours(72);

/// Tells the owner what happened, if the shop sends mail.
pub fn notify(tx: &Tx, user: &User, topic: &Topic) -> Result<()> {
    // Anyone can register a stranger's address, so even these must not be able to flood it.
    if tx.settings.mail.is_none()
        || !user.email_verified && challenge::is_flooded(tx)?
        || !limits::is_within(tx, Kind::Notice(topic.name()), &user.email)?
        || !limits::has_room_in_inbox(tx, user)?
    {
        return Ok(());
    }
    send(tx, user, &user.email, topic)
}

pub fn send(tx: &Tx, user: &User, to: &Email, topic: &Topic) -> Result<()> {
    if to.is_placeholder() {
        return Ok(());
    }
    let is_confirmed = user.email_verified && *to == user.email;
    if !is_confirmed && tx.settings.limits.stranger_mails_per_hour.is_some() {
        limits::note(tx, Kind::StrangerMail, &limits::nobody())?;
    }
    let wish = tx.client.language.filter(|_| topic.is_asked_for()).unwrap_or(user.language);
    let recipient = Recipient {
        email: to,
        account: Some(user.id),
        destination: tx.client.destination.as_deref(),
        // A stranger who registers someone's email must not get to write to them through the name,
        // which stays when they take the account.
        name: (user.name.as_ref())
            .filter(|it| user.ownership.is_settled() && *to == user.email && it.is_plain()),
        language: tx.settings.shop.language_for(wish),
    };
    let letter = Letter::new(
        topic,
        &recipient,
        tx.settings,
        &tx.core.words,
        tx.core.look.png_logo.is_some(),
    )?;
    let letter = Zeroizing::new(serde_json::to_vec(&letter).context("cannot write a letter")?);
    let lifetime = topic.lifetime().unwrap_or(NOTICE_LIFETIME);
    let ends_with_its_link = topic.is_awaited() || matches!(topic, Topic::Invitation(..));
    let token =
        topic.link().filter(|_| ends_with_its_link).map(|(_, it, _)| Digest::of(it.expose()));
    let sealed = tx.core.key.seal(SealedFor::Mail, &letter)?;
    let awaited_by = topic.is_awaited().then(|| tx.core.key.account_tag(to));
    let letter = NewLetter { sealed, token, awaited_by, expires_at: tx.now + lifetime };
    outbox::insert(tx.db, &letter, tx.now)
}

/// `None` if it is damaged.
pub fn unseal(key: &MasterKey, letter: &Sealed) -> Option<Letter> {
    serde_json::from_slice(&key.open(SealedFor::Mail, letter).ok()?).ok()
}

/// The ids of the waiting letters that `is_meant` picks.
pub fn waiting(db: &Db, key: &MasterKey, is_meant: impl Fn(&Letter) -> bool) -> Result<Vec<i64>> {
    let is_picked =
        |(_, letter): &(i64, Sealed)| unseal(key, letter).is_some_and(|it| is_meant(&it));
    Ok(outbox::all(db)?.into_iter().filter(is_picked).map(|(id, _)| id).collect())
}

/// Drops those letters.
pub fn call_back(tx: &Tx, is_meant: impl Fn(&Letter) -> bool) -> Result<()> {
    waiting(tx.db, &tx.core.key, is_meant)?.into_iter().try_for_each(|id| outbox::delete(tx.db, id))
}
