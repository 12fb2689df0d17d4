//! Limits on guessing and on mail. The counts live in SQLite: they survive a restart, take no
//! memory, and cannot be pushed out by a flood. Unknown emails are counted like known ones.

use std::time::Duration;

use super::transaction::{Call, Tx};
use crate::crypto::hash_pool::Turn;
use crate::domain::{Email, Timestamp};
use crate::error::{Error, Result};
use crate::store::attempts::{self, Attempt, Kind, Sharing};

const QUARTER_HOUR: Duration = Duration::from_mins(15);
const HOUR: Duration = Duration::from_hours(1);

/// No limit looks further back.
pub const MEMORY: Duration = Duration::from_hours(24);

/// A place in the hash queue, unless a limit would refuse the attempt anyway. This is only a
/// courtesy to the queue: [`count`] has the last word.
pub async fn turn<'a>(call: &Call<'a>, kind: Kind, email: &Email) -> Result<Turn<'a>> {
    call.look(|tx| check(tx, kind, email))?;
    call.app.hash_pool.turn(&call.client).await
}

/// Refuses an attempt, or counts it and returns its number. Nothing is counted while limits are off.
pub fn count(tx: &Tx, kind: Kind, email: &Email) -> Result<Option<i64>> {
    check(tx, kind, email)?;
    let count = || attempts::insert(tx.db, &new_attempt(tx, kind, email), tx.now);
    tx.settings.limits.enabled.then(count).transpose()
}

/// Counts an attempt whose refusal must not show in the answer, and says whether it may go on.
pub fn is_within(tx: &Tx, kind: Kind, email: &Email) -> Result<bool> {
    match count(tx, kind, email) {
        Err(Error::Throttled { .. }) => Ok(false),
        counted => counted.map(|_| true),
    }
}

/// A right password takes back its own count, and the mistakes that led up to it.
pub fn refund_password(tx: &Tx, email: &Email, counted: Option<i64>) -> Result<()> {
    counted.map_or(Ok(()), |last| {
        attempts::end_streak(tx.db, &new_attempt(tx, Kind::Password, email), last)
    })
}

pub fn forget(tx: &Tx, email: &Email, kind: Option<Kind>) -> Result<()> {
    attempts::forget(tx.db, tx.core.key.account_tag(email), kind)
}

pub fn check(tx: &Tx, kind: Kind, email: &Email) -> Result<()> {
    if !tx.settings.limits.enabled {
        return Ok(());
    }
    let wait = next_allowed(tx, kind, email)?.map(|allowed_at| tx.now.until(allowed_at));
    match wait.filter(|wait| !wait.is_zero()) {
        Some(wait) => {
            tx.core.metrics.count_throttled(kind.as_str());
            Err(Error::Throttled {
                retry_after: Duration::from_secs_f64(wait.as_secs_f64().ceil()),
            })
        }
        None => Ok(()),
    }
}

fn next_allowed(tx: &Tx, kind: Kind, email: &Email) -> Result<Option<Timestamp>> {
    let (limits, attempt) = (&tx.settings.limits, new_attempt(tx, kind, email));
    let at_most = |count, window, sharing| -> Result<_> {
        Ok(attempts::nth_latest(tx.db, &attempt, sharing, count)?.map(|oldest| oldest + window))
    };
    let by_each_rule = match kind {
        Kind::Password => {
            // Strangers can use up the account's allowance, but not where its owner has been.
            let is_home = attempts::is_known_network(tx.db, email, &attempt.network)?;
            vec![
                end_of_growing_wait(tx, &attempt)?,
                at_most(limits.address_failures_per_hour, HOUR, Sharing::Network)?,
                at_most(limits.account_failures_per_hour, HOUR, Sharing::Account)?
                    .filter(|_| !is_home),
            ]
        }
        Kind::Code => vec![
            at_most(limits.code_failures_per_quarter_hour, QUARTER_HOUR, Sharing::Account)?,
            at_most(limits.code_failures_per_day, MEMORY, Sharing::Account)?,
        ],
        Kind::Registration => {
            vec![at_most(limits.registrations_per_hour, HOUR, Sharing::Network)?]
        }
        Kind::WeakPassword => {
            vec![at_most(limits.weak_passwords_per_hour, HOUR, Sharing::Network)?]
        }
        Kind::Notice(_) => {
            vec![at_most(limits.recipient_mails_per_hour, HOUR, Sharing::Account)?]
        }
        Kind::ResetLink | Kind::VerifyLink | Kind::ChangeLink => vec![
            at_most(limits.recipient_mails_per_hour, HOUR, Sharing::Account)?,
            at_most(limits.address_mails_per_hour, HOUR, Sharing::Network)?,
        ],
    };
    Ok(by_each_rule.into_iter().flatten().max())
}

/// For one account from one network: the wait doubles with each failure past the free ones.
fn end_of_growing_wait(tx: &Tx, attempt: &Attempt) -> Result<Option<Timestamp>> {
    let limits = &tx.settings.limits;
    let streak = attempts::streak(tx.db, attempt, tx.now - MEMORY)?;
    Ok(streak.and_then(|(failures, latest)| {
        let doublings = failures.checked_sub(limits.login_failures)?;
        let wait = limits.login_wait.saturating_mul(2_u32.saturating_pow(doublings));
        Some(latest + wait.min(limits.login_wait_max))
    }))
}

fn new_attempt(tx: &Tx, kind: Kind, email: &Email) -> Attempt {
    Attempt { kind, account: tx.core.key.account_tag(email), network: tx.client.network() }
}
