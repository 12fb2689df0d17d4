//! Writing the security log.
//!
//! What visitors can cause at will is rationed, by account and by network. Past an allowance,
//! entries are only counted, in one entry. No allowance that is shared can take away an account's
//! first entries, so nobody can hide what happens to someone else.

use std::time::Duration;

use super::transaction::{By, Tx};
use crate::crypto::Digest;
use crate::domain::{Event, User};
use crate::error::Result;
use crate::store::allowances::{self, Count, Counter};
use crate::store::audit::{self, NewEntry};
use crate::store::hourly_counts;

const HOUR: Duration = Duration::from_hours(1);
const DAY: Duration = Duration::from_hours(24);
/// Of one event, for one account from one network, in a day.
const ALWAYS_WRITTEN: u32 = 3;
const CHARTED: [Event; 4] =
    [Event::Login, Event::Registered, Event::LoginFailed, Event::TotpFailed];
// As multiples of `audit.entries_per_day`.
const ACCOUNTS_SHARE: u32 = 10;
const NETWORKS_SHARE: u32 = 50;

pub fn write(tx: &Tx, event: Event, user: Option<&User>, detail: Option<&str>) -> Result<()> {
    let anonymous = NewEntry {
        at: tx.now,
        event,
        actor: "anonymous",
        actor_email: None,
        user,
        client: tx.client,
        detail,
    };
    match tx.by {
        By::Anonymous => ration(tx, &anonymous),
        By::User { id, email, .. } => {
            let entry = NewEntry { actor: &id.to_string(), actor_email: Some(email), ..anonymous };
            let is_own = user.is_some_and(|user| user.id == *id);
            if is_own { ration(tx, &entry) } else { audit::insert(tx.db, &entry).map(drop) }
        }
        By::ApiKey { name, .. } => {
            let actor = &format!("api-key:{}", name.as_str());
            audit::insert(tx.db, &NewEntry { actor, ..anonymous }).map(drop)
        }
        By::Operator { .. } => {
            audit::insert(tx.db, &NewEntry { actor: "operator", ..anonymous }).map(drop)
        }
    }
}

/// For what a user did by proving who they are within this very call.
pub fn write_own(tx: &Tx, event: Event, user: &User, detail: Option<&str>) -> Result<()> {
    let (actor, actor_email) = (&user.id.to_string(), Some(&user.email));
    ration(
        tx,
        &NewEntry {
            at: tx.now,
            event,
            actor,
            actor_email,
            user: Some(user),
            client: tx.client,
            detail,
        },
    )
}

fn ration(tx: &Tx, entry: &NewEntry) -> Result<()> {
    if CHARTED.contains(&entry.event) {
        hourly_counts::increment(tx.db, entry.event, tx.now)?;
    }
    let settings = &tx.settings.audit;
    let (event, network) = (entry.event.as_str(), tx.client.wide_network());
    let allowance = |what: String, period, most| -> Result<_> {
        let counter = Counter { hash: Digest::of(&format!("{event} {what}")), period };
        Ok((counter, allowances::get(tx.db, counter, tx.now)?, most))
    };
    let mut own = Vec::new();
    if let Some(User { id, .. }) = entry.user {
        own.push(allowance(format!("{id} from {network}"), DAY, settings.entries_per_day)?);
        own.push(allowance(id.to_string(), DAY, settings.entries_per_day * ACCOUNTS_SHARE)?);
    }
    let mut shared =
        vec![allowance(format!("from {network}"), DAY, settings.entries_per_day * NETWORKS_SHARE)?];
    if entry.event == Event::LoginFailed {
        shared.push(allowance("by anyone".to_owned(), HOUR, settings.failures_per_hour)?);
    }

    let has_room = |(_, count, most): &(Counter, Count, u32)| count.used < *most;
    let is_among_first = own.first().is_some_and(|(_, count, _)| count.used < ALWAYS_WRITTEN);
    if !(own.iter().all(has_room) && (is_among_first || shared.iter().all(has_room))) {
        return only_count(tx, entry);
    }
    for (counter, count, _) in own.iter().chain(&shared) {
        allowances::increment(tx.db, *counter, count, tx.now)?;
    }
    audit::insert(tx.db, entry).map(drop)
}

/// One entry for each account and event holds the number of those that were not written.
fn only_count(tx: &Tx, entry: &NewEntry) -> Result<()> {
    let (whose, period) =
        entry.user.map_or((String::new(), HOUR), |user| (user.id.to_string(), DAY));
    let event = entry.event.as_str();
    let counter = Counter { hash: Digest::of(&format!("suppressed {event} {whose}")), period };
    let mut count = allowances::get(tx.db, counter, tx.now)?;
    let total = count.used.saturating_add(1);
    let (summary, detail) = match entry.event {
        Event::LoginFailed => (Event::FailuresSuppressed, total.to_string()),
        _ => (Event::EntriesSuppressed, format!("{total} {event}")),
    };
    match count.entry {
        Some(id) => audit::set_detail(tx.db, id, &detail)?,
        None => {
            let first = NewEntry { event: summary, detail: Some(&detail), ..*entry };
            count.entry = Some(audit::insert(tx.db, &first)?);
        }
    }
    allowances::increment(tx.db, counter, &count, tx.now)
}
