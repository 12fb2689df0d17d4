//! What recent forms came to, kept in memory for the browser that sent each.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use rocket::http::{Cookie, StatusClass};
use tokio::sync::watch;

use crate::app::Digest;
use crate::domain::{SharedSecret, Timestamp, UserId};
use crate::http::request::Html;

const TIME_TO_REPEAT: Duration = Duration::from_mins(1);
const TIME_TO_RELOAD: Duration = Duration::from_mins(10);
const MOST_BYTES: usize = 8 << 20;
/// Counted for each entry besides its pages, so that their number is bounded too.
const BYTES_OF_AN_ENTRY: usize = 4096;

/// One form from one browser.
#[derive(Clone)]
pub struct Submission {
    /// Of the browser's CSRF cookie, which no page shows.
    pub browser: Digest,
    /// Of the action and every field.
    pub content: Digest,
    pub network: String,
}

pub struct Outcome {
    pub answer: Html,
    pub shown: Option<Shown>,
    pub cookies: Vec<Cookie<'static>>,
    /// Of the refresh cookies that the browser held before and after.
    pub sessions: [Option<Digest>; 2],
    pub at: Timestamp,
}

/// The page that a form's answer redirects to.
#[derive(Clone)]
pub struct Shown {
    pub name: SharedSecret,
    pub page: Html,
    /// Who was signed in to see it, if it took that.
    pub reader: Option<UserId>,
    /// One that was typed on the way to signing in.
    pub email: Option<String>,
}

/// Empty while the form's handler runs.
pub type Awaited = watch::Receiver<Option<Arc<Outcome>>>;
pub type Promise = watch::Sender<Option<Arc<Outcome>>>;

pub enum Turn {
    First(Promise),
    Repeat(Awaited),
}

struct Entry {
    submission: Submission,
    outcome: Awaited,
    /// Its browser has sent another form since, which may have undone it.
    is_outdated: bool,
}

#[derive(Default)]
pub struct Outcomes(Mutex<Vec<Entry>>);

impl Outcomes {
    pub fn begin(&self, submission: &Submission, now: Timestamp) -> Turn {
        let mut entries = self.0.lock();
        entries.retain(|entry| entry.is_alive(now));
        let is_same =
            |it: &Submission| (it.browser, it.content) == (submission.browser, submission.content);
        if let Some(first) =
            entries.iter().find(|it| is_same(&it.submission) && it.answers_repeats(now))
        {
            return Turn::Repeat(first.outcome.clone());
        }
        make_room(&mut entries);
        let (promise, outcome) = watch::channel(None);
        entries.push(Entry { submission: submission.clone(), outcome, is_outdated: false });
        Turn::First(promise)
    }

    pub fn finish(&self, browser: Digest, promise: &Promise, outcome: Outcome) {
        self.0.lock().retain_mut(|it| {
            let is_earlier = it.submission.browser == browser && it.finished().is_some();
            it.is_outdated |= is_earlier;
            // What the browser saw in an earlier session is not for whoever uses it now.
            !is_earlier || outcome.sessions[0] == outcome.sessions[1]
        });
        promise.send_replace(Some(Arc::new(outcome)));
    }

    pub fn shown(&self, browser: Digest, name: &SharedSecret, now: Timestamp) -> Option<Shown> {
        let entries = self.0.lock();
        let mut own =
            entries.iter().filter(|it| it.submission.browser == browser && it.is_alive(now));
        own.find_map(|entry| entry.finished()?.shown.clone().filter(|it| it.name == *name))
    }
}

impl Entry {
    fn finished(&self) -> Option<Arc<Outcome>> {
        self.outcome.borrow().clone()
    }

    fn is_alive(&self, now: Timestamp) -> bool {
        // Read in this order: a handler keeps its promise before it drops it.
        let is_running = self.outcome.has_changed().is_ok();
        self.finished().map_or(is_running, |outcome| {
            let lifespan = if outcome.shown.is_some() { TIME_TO_RELOAD } else { TIME_TO_REPEAT };
            (outcome.at..outcome.at + lifespan).contains(&now)
        })
    }

    /// Whoever was told to try again gets a real try.
    fn answers_repeats(&self, now: Timestamp) -> bool {
        self.finished().is_none_or(|outcome| {
            let status = outcome.shown.as_ref().map_or(&outcome.answer, |shown| &shown.page).status;
            !self.is_outdated
                && now < outcome.at + TIME_TO_REPEAT
                && status.code != 429
                && status.class() != StatusClass::ServerError
        })
    }

    fn bytes(&self) -> usize {
        let pages = |it: Arc<Outcome>| {
            let headers: usize = it.answer.headers.iter().map(|header| header.value.len()).sum();
            headers
                + it.answer.body.len()
                + it.shown.as_ref().map_or(0, |shown| shown.page.body.len())
        };
        BYTES_OF_AN_ENTRY + self.finished().map_or(0, pages)
    }
}

/// The network that holds most gives way, so a flood pushes out only its own.
fn make_room(entries: &mut Vec<Entry>) {
    while entries.iter().map(Entry::bytes).sum::<usize>() > MOST_BYTES {
        let mut held = HashMap::<&str, (usize, usize)>::new();
        for (index, entry) in entries.iter().enumerate() {
            held.entry(&entry.submission.network).or_insert((0, index)).0 += entry.bytes();
        }
        let heaviest =
            held.into_values().max_by_key(|(bytes, oldest)| (*bytes, std::cmp::Reverse(*oldest)));
        let Some((_, oldest)) = heaviest else { return };
        entries.remove(oldest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_bounded_and_pushes_out_only_its_own_network() {
        let (outcomes, now) = (Outcomes::default(), Timestamp::from_millis(0));
        let form = |network: &str, number: usize| Submission {
            browser: Digest::of(network),
            content: Digest::of(&number.to_string()),
            network: network.to_owned(),
        };
        let most = MOST_BYTES / BYTES_OF_AN_ENTRY;
        let _first = outcomes.begin(&form("customer", 0), now);
        let _running: Vec<_> =
            (0..most + 10).map(|it| outcomes.begin(&form("flood", it), now)).collect();
        assert_eq!(outcomes.0.lock().len(), most + 1);
        assert!(matches!(outcomes.begin(&form("customer", 0), now), Turn::Repeat(_)));
    }
}
