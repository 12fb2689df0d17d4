//! Counting guesses and mail. The counts live in SQLite: they survive a restart, take no memory,
//! and cannot be pushed out by a flood. Unknown emails are counted like known ones.

use std::time::Duration;

use super::browsers;
use super::limit_rules::Rules;
use super::transaction::{By, Call, Tx};
use crate::crypto::fair_queue::Lane;
use crate::domain::{Email, User};
use crate::error::{Error, Result};
use crate::store::attempts::{self, Attempt, Kind};
use crate::store::{known_networks, users};

/// The lane of the hash queue for an attempt, unless a limit would refuse it anyway. This is only
/// a courtesy to the queue: [`count`] has the last word.
pub fn lane(call: &Call<'_>, kind: Kind, email: &Email) -> Result<Lane> {
    let is_known = call.look(|tx| allowed(tx, kind, email))?.is_known;
    Ok(Lane { network: call.client.wide_network(), is_known })
}

pub fn check(tx: &Tx, kind: Kind, email: &Email) -> Result<()> {
    allowed(tx, kind, email).map(drop)
}

/// Refuses an attempt, or counts it and returns its number. Nothing is counted while limits are off.
pub fn count(tx: &Tx, kind: Kind, email: &Email) -> Result<Option<i64>> {
    let attempt = allowed(tx, kind, email)?;
    tx.settings.limits.enabled.then(|| attempts::insert(tx.db, &attempt)).transpose()
}

/// Counts an attempt whose refusal must not show in the answer, and says whether it may go on.
pub fn is_within(tx: &Tx, kind: Kind, email: &Email) -> Result<bool> {
    match count(tx, kind, email) {
        Err(Error::Throttled { .. }) => Ok(false),
        counted => counted.map(|_| true),
    }
}

/// Counts a link or a notice, unless other spellings have used up its inbox's allowance. They cannot
/// for a confirmed email, or a stranger could keep those from its owner.
pub fn has_room_in_inbox(tx: &Tx, user: &User) -> Result<bool> {
    Ok(user.email_verified || is_within(tx, Kind::UnconfirmedMail, &user.email)?)
}

/// Counts what has happened, and refuses nothing.
pub fn note(tx: &Tx, kind: Kind, email: &Email) -> Result<()> {
    attempts::insert(tx.db, &new_attempt(tx, kind, email)?).map(drop)
}

/// Stands for the account of an attempt that names none.
pub fn nobody() -> Email {
    Email::from_stored(String::new())
}

/// Whether a further attempt would be refused.
pub fn is_reached(tx: &Tx, kind: Kind, email: &Email) -> Result<bool> {
    Ok(time_to_wait(tx, kind, email)?.is_some())
}

/// How long until a further attempt would be allowed.
pub fn time_to_wait(tx: &Tx, kind: Kind, email: &Email) -> Result<Option<Duration>> {
    wait(tx, &new_attempt(tx, kind, email)?, email)
}

/// A right password takes back its own count and ends the waits. The mistakes before it still
/// count towards the hourly limits.
pub fn refund_password(tx: &Tx, email: &Email, counted: Option<i64>) -> Result<()> {
    let Some(right) = counted else { return Ok(()) };
    attempts::end_streak(tx.db, &new_attempt(tx, Kind::Password, email)?, right)
}

pub fn forget(tx: &Tx, email: &Email, kind: Option<Kind>) -> Result<()> {
    attempts::forget(tx.db, tx.core.key.account_tag(email), kind)
}

/// For a day, failures on other accounts do not bar this one from any network.
pub fn let_past_networks(tx: &Tx, email: &Email) -> Result<()> {
    mark(tx, Kind::Unlock, email)
}

/// Leaves a mark on an email for a day, which outlives any account that has it.
pub fn mark(tx: &Tx, kind: Kind, email: &Email) -> Result<()> {
    forget(tx, email, Some(kind))?;
    note(tx, kind, email)
}

pub fn is_marked(tx: &Tx, kind: Kind, email: &Email) -> Result<bool> {
    Rules { tx, attempt: &new_attempt(tx, kind, email)?, email }.is_marked(kind)
}

fn allowed(tx: &Tx, kind: Kind, email: &Email) -> Result<Attempt> {
    let attempt = new_attempt(tx, kind, email)?;
    let Some(wait) = wait(tx, &attempt, email)? else { return Ok(attempt) };
    tx.core.metrics.count_throttled(kind.as_str());
    Err(Error::Throttled { retry_after: Duration::from_secs_f64(wait.as_secs_f64().ceil()) })
}

fn new_attempt(tx: &Tx, kind: Kind, email: &Email) -> Result<Attempt> {
    let is_by_mail = matches!(kind, Kind::MailedCode | Kind::CodeMail);
    let is_known = match tx.by {
        _ if !(is_by_mail || matches!(kind, Kind::Password | Kind::Code | Kind::WeakPassword)) => {
            false
        }
        // A code may be the only way in, and an app or a new browser has no mark to be known by.
        _ if is_by_mail && known_networks::has(tx.db, email, &tx.client.network())? => true,
        By::User { email: own, .. } if own == email => true,
        _ if tx.client.browser.is_none() => false,
        _ => users::by_email(tx.db, email)?.is_some_and(|user| browsers::knows(tx, &user)),
    };
    let (account, network) = (tx.core.key.account_tag(email), tx.client.network());
    let inbox = kind.is_counted_by_inbox().then(|| tx.core.key.account_tag(&email.inbox()));
    Ok(Attempt { kind, account, inbox, network, is_known, at: tx.now })
}

fn wait(tx: &Tx, attempt: &Attempt, email: &Email) -> Result<Option<Duration>> {
    if !tx.settings.limits.enabled {
        return Ok(None);
    }
    let barred_until = Rules { tx, attempt, email }.barred_until()?;
    Ok(barred_until.map(|end| tx.now.until(end)).filter(|wait| !wait.is_zero()))
}
