//! When to try a receiver again. Events and logouts share this.

use std::time::Duration;

use super::receiver::{Answer, Verdict};
use crate::domain::{Outage, Timestamp};

/// Then what happened is written down, and the receiver's row is read again.
pub(super) const LONGEST_ROUND: Duration = Duration::from_secs(1);
const GIVE_UP_AFTER: Duration = Duration::from_hours(72);
/// For a receiver that is down. The wait doubles.
const FIRST_WAIT: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_mins(5);
/// Of one that the receiver asks for.
const LONGEST_PAUSE: Duration = Duration::from_hours(1);
/// For a message that was refused, in seconds. The last wait repeats.
const RETRIES: [u64; 8] = [5, 60, 300, 1800, 7200, 18_000, 36_000, 43_200];
pub const SLOWEST_RETRY: Duration = Duration::from_secs(RETRIES[RETRIES.len() - 1]);

pub(super) fn is_waiting(outage: Outage, now: Timestamp) -> bool {
    // A longer wait than any was set while the clock ran ahead.
    outage.waits_until.is_some_and(|end| now < end && end <= now + LONGEST_PAUSE)
}

/// For one message that has had `earlier_tries`. `None` once it is taken or given up.
pub(super) fn next_try(
    verdict: Verdict,
    earlier_tries: u32,
    first: Timestamp,
    now: Timestamp,
) -> Option<Timestamp> {
    match verdict {
        Verdict::Taken => None,
        _ if now >= first + GIVE_UP_AFTER => None,
        // The whole receiver waits, and this message stays in line.
        Verdict::Down | Verdict::Gone => Some(first.min(now)),
        Verdict::Refused => {
            let wait = RETRIES.get(earlier_tries as usize);
            Some(now + wait.map_or(SLOWEST_RETRY, |it| Duration::from_secs(*it)))
        }
    }
}

/// How a receiver stands after the answers of one round.
pub(super) fn outage_after<'a>(
    before: Outage,
    answers: impl Iterator<Item = &'a Answer> + Clone,
    now: Timestamp,
) -> Outage {
    let has = |verdict| answers.clone().any(|it| it.verdict == verdict);
    let before =
        if has(Verdict::Taken) || has(Verdict::Refused) { Outage::default() } else { before };
    let own_wait = has(Verdict::Down)
        .then(|| FIRST_WAIT.saturating_mul(2_u32.saturating_pow(before.tries)).min(LONGEST_WAIT));
    let asked_for = answers.filter_map(|it| it.pause).max().map(|it| it.min(LONGEST_PAUSE));
    own_wait
        .max(asked_for)
        .map_or(before, |wait| Outage { waits_until: Some(now + wait), tries: before.tries + 1 })
}
