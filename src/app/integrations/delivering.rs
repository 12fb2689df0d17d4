//! Sending events to webhooks.
//!
//! Each webhook reads the events from a position of its own, so writing one costs the same however
//! many receivers there are. The position moves only after a try, so a crash repeats and loses nothing.

use std::time::Instant;

use super::Dispatcher;
use super::receiver::{Answer, Receiver, Verdict};
use super::retrying::{self, LONGEST_ROUND};
use crate::domain::{Delivery, Timestamp, UserEvent, Webhook, WebhookId};
use crate::error::{Context, Result};
use crate::store::{Db, deliveries, events, webhooks};

const EVENTS_PER_ROUND: u32 = 100;
const TRIES_BEFORE_ANOTHER: u32 = 4;

struct Tried {
    event: UserEvent,
    earlier: Option<Delivery>,
    answer: Answer,
}

impl Dispatcher<'_> {
    /// Sends one event after another, and returns once nothing is due.
    pub(super) async fn deliver_events(&self, id: WebhookId) -> Result<()> {
        loop {
            let now = self.app.now();
            let webhook = self.app.store.read(|db| match webhooks::by_id(db, id)? {
                Some(webhook) => Ok(has_work(db, &webhook, now)?.then_some(webhook)),
                None => Ok(None),
            })?;
            match webhook {
                Some(webhook) => self.round(webhook).await?,
                None => return Ok(()),
            }
        }
    }

    async fn round(&self, webhook: Webhook) -> Result<()> {
        let (app, started) = (self.app, Instant::now());
        let (now, subject) = (app.now(), webhook.clone());
        let (waiting, mut position) = app.scan(move |db| waiting_for(db, &subject, now)).await?;
        let (receiver, count) = (Receiver::of(app, &webhook)?, waiting.len());
        let (mut waiting, mut tried) = (waiting.into_iter(), Vec::new());
        while let Some(next) = waiting.next() {
            let mut one = self.try_once(&receiver, webhook.id, next).await?;
            let is_last = one.answer.ends_the_round() || started.elapsed() > LONGEST_ROUND;
            // The event itself may be what brings the receiver down. Another one will tell.
            if one.answer.verdict == Verdict::Down
                && one.answer.pause.is_none()
                && webhook.outage.tries >= TRIES_BEFORE_ANOTHER
                && let Some(other) = waiting
                    .by_ref()
                    .min_by_key(|(_, earlier)| earlier.as_ref().map(|it| it.last_tried_at))
            {
                let another = self.try_once(&receiver, webhook.id, other).await?;
                if another.answer.verdict == Verdict::Taken {
                    one.answer.verdict = Verdict::Refused;
                }
                tried.extend([one, another]);
            } else {
                tried.push(one);
            }
            if is_last {
                break;
            }
        }
        if tried.len() < count {
            position = tried.iter().map(|it| it.event.position).max().unwrap_or(0);
        }
        let now = app.now();
        app.store.write(move |db| record(db, &webhook, tried, position, now)).await
    }

    async fn try_once(
        &self,
        receiver: &Receiver<'_>,
        webhook: WebhookId,
        (event, earlier): Waiting,
    ) -> Result<Tried> {
        let body = serde_json::to_string(&event).context("cannot write an event")?;
        let answer = receiver.send(&event.id, body).await?;
        self.app.metrics().count_delivery(answer.verdict == Verdict::Taken);
        if answer.verdict != Verdict::Taken {
            tracing::warn!(%webhook, event = event.id, "a webhook's receiver did not take an event: {}", answer.words);
        }
        Ok(Tried { event, earlier, answer })
    }
}

pub(super) fn has_work(db: &Db, webhook: &Webhook, now: Timestamp) -> Result<bool> {
    Ok(!webhook.disabled
        && !retrying::is_waiting(webhook.outage, now)
        && (webhook.position < events::span(db)?.1
            || !deliveries::due(db, webhook.id, now, 1)?.is_empty()))
}

/// An event, and how earlier tries went.
type Waiting = (UserEvent, Option<Delivery>);

/// Retries first, and then new events. Also the position that is reached once all are tried.
fn waiting_for(db: &Db, webhook: &Webhook, now: Timestamp) -> Result<(Vec<Waiting>, i64)> {
    let (_, last) = events::span(db)?;
    let new = events::page(db, &webhook.events, webhook.position, last, EVENTS_PER_ROUND)?;
    let is_cut = new.len() == EVENTS_PER_ROUND as usize;
    let reached = new.last().filter(|_| is_cut).map_or(last, |event| event.position);
    let retries = deliveries::due(db, webhook.id, now, EVENTS_PER_ROUND)?;
    let retries = retries.into_iter().map(|(event, earlier)| (event, Some(earlier)));
    Ok((retries.chain(new.into_iter().map(|event| (event, None))).collect(), reached))
}

fn after_a_try(Tried { event, earlier, answer }: Tried, now: Timestamp) -> Delivery {
    let (tries, first_tried_at) = earlier.map_or((0, now), |it| (it.tries, it.first_tried_at));
    let next_try_at = retrying::next_try(answer.verdict, tries, first_tried_at, now);
    Delivery {
        event_id: event.id,
        r#type: event.r#type,
        delivered: answer.verdict == Verdict::Taken,
        tries: tries + 1,
        first_tried_at,
        last_tried_at: now,
        last_answer: answer.words,
        next_try_at,
    }
}

fn record(
    db: &Db,
    webhook: &Webhook,
    tried: Vec<Tried>,
    position: i64,
    now: Timestamp,
) -> Result<()> {
    let (id, answers) = (webhook.id, tried.iter().map(|it| &it.answer));
    if !tried.is_empty() {
        webhooks::set_outage(db, id, retrying::outage_after(webhook.outage, answers.clone(), now))?;
    }
    if answers.clone().any(|it| it.verdict == Verdict::Gone) {
        webhooks::set_disabled(db, id, true)?;
    }
    for one in tried {
        deliveries::save(db, id, one.event.position, &after_a_try(one, now))?;
    }
    deliveries::forget_older_successes(db, id)?;
    webhooks::advance(db, id, position)
}
