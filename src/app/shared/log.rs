//! Writing the security log.

use std::time::Duration;

use super::transaction::{By, Tx};
use crate::domain::{Email, Event, User};
use crate::error::Result;
use crate::store::audit::{self, NewEntry};

const HOUR: Duration = Duration::from_hours(1);

pub fn write(tx: &Tx, event: Event, user: Option<&User>, detail: Option<&str>) -> Result<()> {
    match tx.by {
        By::Anonymous => record(tx, event, "anonymous", None, user, detail),
        By::Operator { .. } => record(tx, event, "operator", None, user, detail),
        By::User { id, email, .. } => record(tx, event, &id.to_string(), Some(email), user, detail),
    }
}

/// For what a user did by proving who they are within this very call.
pub fn write_own(tx: &Tx, event: Event, user: &User, detail: Option<&str>) -> Result<()> {
    record(tx, event, &user.id.to_string(), Some(&user.email), Some(user), detail)
}

/// Anyone can cause these, so past an hourly allowance they are only counted, in one row.
pub fn write_failure(tx: &Tx, user: Option<&User>, reason: &str) -> Result<()> {
    let hour_ago = tx.now - HOUR;
    let oldest = audit::nth_latest(tx.db, Event::LoginFailed, tx.settings.audit.failures_per_hour)?;
    if oldest.is_none_or(|at| at <= hour_ago) {
        return write(tx, Event::LoginFailed, user, Some(reason));
    }
    if !audit::increment_latest(tx.db, Event::FailuresSuppressed, hour_ago)? {
        record(tx, Event::FailuresSuppressed, "anonymous", None, None, Some("1"))?;
    }
    Ok(())
}

fn record(
    tx: &Tx,
    event: Event,
    actor: &str,
    actor_email: Option<&Email>,
    user: Option<&User>,
    detail: Option<&str>,
) -> Result<()> {
    audit::insert(
        tx.db,
        &NewEntry { at: tx.now, event, actor, actor_email, user, client: tx.client, detail },
    )
}
