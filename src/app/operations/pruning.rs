//! Removing what has expired. Every query checks expiry itself, so this only saves space, and can
//! afford to doubt the clock.
//!
//! A row goes once it has expired by every reading of the clock that was taken within the row's
//! own lifespan, counted in time that a server really ran. So a wrong clock deletes nothing early.

use std::time::Duration;

use super::Upkeep;
use crate::app::integrations::retrying;
use crate::app::shared::events::RETENTION;
use crate::app::shared::limit_rules;
use crate::clock::Reading;
use crate::config::Settings;
use crate::domain::{Role, Timestamp};
use crate::error::Result;
use crate::store::attempts::{self, Kind};
use crate::store::expiry::{self, Due};
use crate::store::scrubbing::{Delay, Moment, QUIET_HOUR};
use crate::store::{Db, audit, clock_readings, deliveries, events, outbox};

const HOUR: Duration = Duration::from_hours(1);
const DAY: Duration = Duration::from_hours(24);
const WEEK: Duration = Duration::from_hours(7 * 24);
const NETWORKS_STAY_KNOWN: Duration = Duration::from_hours(90 * 24);
/// A clock that is off by this much refuses right codes.
const SMALLEST_JUMP: Duration = Duration::from_secs(30);

impl Upkeep<'_> {
    /// Whether the clock was set since the last pruning, which should then run again at once.
    pub fn has_clock_jumped(&self) -> bool {
        is_jump(*self.app.last_pruning.lock(), self.app.core.clock.read())
    }

    /// Returns how many rows went.
    pub async fn prune(&self) -> Result<usize> {
        let core = self.app.core.clone();
        let now = self.note_clock().await?;
        let is_quiet = self.app.settings().shop.hour_of(now) == QUIET_HOUR;
        let moment = if is_quiet { Moment::Quiet } else { Moment::Busy(now) };
        if let Some(delay @ (Delay::Room { .. } | Delay::Failure(_))) = self.app.scrub(moment).await
        {
            tracing::warn!("the database's files may still hold copies: {delay}");
        }
        let mut pruned = 0;
        for due in self.app.scan(move |db| what_is_due(db, &core.settings, now)).await? {
            pruned += self.prune_table(due).await?;
        }
        Ok(pruned + self.prune_events(now).await?)
    }

    /// These go strictly from the front, so that a cursor either has missed some or has not.
    async fn prune_events(&self, now: Timestamp) -> Result<usize> {
        let last_old = self.app.scan(move |db| {
            let (earliest, _) = clock_readings::bounds(db, RETENTION)?;
            events::last_old(db, earliest - RETENTION, now)
        });
        let (Some(last), mut pruned) = (last_old.await?, 0) else { return Ok(0) };
        loop {
            match self.app.store.write(move |db| events::prune_slice(db, last)).await? {
                0 => return Ok(pruned),
                count => pruned += count,
            }
        }
    }

    /// Records the clock, and mends what a wrong one would leave stuck.
    async fn note_clock(&self) -> Result<Timestamp> {
        let (last, reading) = (*self.app.last_pruning.lock(), self.app.core.clock.read());
        let (now, has_jumped) = (reading.now, is_jump(last, reading));
        if has_jumped {
            tracing::warn!("the clock was set, from {} to {now}", expected(last, reading));
        }
        let longest = self
            .app
            .settings()
            .audit
            .retention
            .max(session_lifespan(self.app.settings()))
            .max(longest_session(self.app.settings()))
            .max(NETWORKS_STAY_KNOWN);
        let noted = self.app.store.write(move |db| {
            clock_readings::record(db, now, reading.elapsed.saturating_sub(last.elapsed))?;
            clock_readings::forget_beyond(db, longest)?;
            outbox::bring_forward(db, now + 2 * super::outbox::SLOWEST_RETRY, now)?;
            deliveries::bring_forward(db, now + 2 * retrying::SLOWEST_RETRY, now)?;
            // The wrong clock made right codes count as wrong.
            if has_jumped { attempts::forget_everyones(db, Kind::Code) } else { Ok(()) }
        });
        noted.await?;
        *self.app.last_pruning.lock() = reading;
        Ok(now)
    }

    async fn prune_table(&self, due: Due) -> Result<usize> {
        let (mut after, mut pruned) = (0, 0);
        while let Some((last, has_due)) =
            self.app.scan(move |db| expiry::next_slice(db, due, after)).await?
        {
            if has_due {
                pruned += self
                    .app
                    .store
                    .write(move |db| expiry::prune_slice(db, due, after, last))
                    .await?;
            }
            after = last;
        }
        Ok(pruned)
    }
}

fn what_is_due(db: &Db, settings: &Settings, now: Timestamp) -> Result<Vec<Due>> {
    // Rows that say when they expire. Those that a clock running ahead gave too long a life go too.
    let expiring = |table, lifespan| -> Result<_> {
        let (earliest, latest) = clock_readings::bounds(db, lifespan)?;
        Ok(Due { table, up_to: earliest, beyond: latest + lifespan + HOUR, before_row: i64::MAX })
    };
    // Rows that say when they were written.
    let aging = |table, lifespan| -> Result<_> {
        let due = expiring(table, lifespan)?;
        Ok(Due { up_to: due.up_to - lifespan, beyond: Timestamp::END, ..due })
    };
    let sessions = expiring(expiry::SESSIONS, session_lifespan(settings))?;
    let horizon = now + Timestamp::CLOCK_SLACK;
    let log = aging(expiry::AUDIT, settings.audit.retention)?;
    // An entry that follows a young one is young too, whatever a clock running behind wrote on it.
    let first_young = audit::first_between(db, log.up_to, horizon)?;
    Ok(vec![
        // A session may outlast today's setting honestly. Only its last use shows a clock ahead.
        Due { beyond: Timestamp::END, ..sessions },
        Due {
            table: expiry::SESSION_USES,
            up_to: Timestamp::START,
            beyond: sessions.beyond - session_lifespan(settings),
            ..sessions
        },
        expiring(expiry::LINKS, WEEK)?,
        expiring(expiry::OUTBOX, WEEK)?,
        expiring(expiry::MAILED_CODES, DAY)?,
        expiring(expiry::SPENT_TICKETS, DAY)?,
        expiring(expiry::TOTP_SETUPS, DAY)?,
        expiring(expiry::LOG_ALLOWANCES, DAY)?,
        // These two serve tokens, which others accept for as long as the tokens say.
        Due { beyond: Timestamp::END, ..expiring(expiry::REVOCATIONS, DAY)? },
        Due { beyond: Timestamp::END, ..expiring(expiry::SIGNING_KEYS, DAY)? },
        // A client shows its ID token again at a logout.
        aging(expiry::ID_TOKEN_KEYS, longest_session(settings))?,
        // A failure that is dated ahead would come back to bar someone.
        Due {
            beyond: horizon + Timestamp::CLOCK_SLACK,
            ..aging(expiry::ATTEMPTS, limit_rules::MEMORY)?
        },
        aging(expiry::MAIL_REFUSALS, WEEK)?,
        aging(expiry::BOUNCES, 4 * WEEK)?,
        aging(expiry::HOURLY_COUNTS, 5 * WEEK)?,
        // Listed for a while after they expire, to be sent again.
        aging(expiry::INVITATIONS, 4 * WEEK)?,
        aging(expiry::LINK_TRAILS, 4 * WEEK)?,
        aging(expiry::KNOWN_NETWORKS, NETWORKS_STAY_KNOWN)?,
        Due { before_row: first_young.unwrap_or(i64::MAX), ..log },
    ])
}

fn session_lifespan(settings: &Settings) -> Duration {
    Role::ALL
        .into_iter()
        .map(|role| settings.tokens.lifetimes(role).refresh_ttl)
        .fold(DAY, Duration::max)
}

fn longest_session(settings: &Settings) -> Duration {
    Role::ALL
        .into_iter()
        .map(|role| settings.tokens.lifetimes(role).session_max)
        .fold(DAY, Duration::max)
}

/// What the clock would say now if nobody had set it since `last`.
fn expected(last: Reading, reading: Reading) -> Timestamp {
    last.now + reading.elapsed.saturating_sub(last.elapsed)
}

fn is_jump(last: Reading, reading: Reading) -> bool {
    let expected = expected(last, reading);
    expected.until(reading.now).max(reading.now.until(expected)) >= SMALLEST_JUMP
}
