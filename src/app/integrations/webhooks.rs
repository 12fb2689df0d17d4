//! Adding, trying and removing webhooks.

use serde::Serialize;
use serde_json::json;

use super::receiver::{Answer, Receiver, Verdict};
use super::{Integrations, require_found};
use crate::app::shared::log;
use crate::app::shared::transaction::Tx;
use crate::crypto::{Sealed, SealedFor, random, webhook};
use crate::domain::{
    ClientId, Delivery, Event, EventType, Outage, Set, Timestamp, Webhook, WebhookId,
    WebhookSecret, WebhookUrl,
};
use crate::error::{Error, Result};
use crate::store::{Db, deliveries, events, webhooks};

const DELIVERIES_SHOWN: u32 = 100;

/// A webhook, and how far behind it is.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Backlog {
    #[serde(flatten)]
    pub webhook: Webhook,
    /// Events that have yet to arrive, those that are failing included.
    pub waiting: u32,
    pub failing: u32,
    pub given_up: u32,
    /// The time of the oldest event that has not been tried.
    #[serde(skip)]
    pub behind_since: Option<Timestamp>,
}

pub fn backlogs(db: &Db) -> Result<Vec<Backlog>> {
    let measure = |webhook: Webhook| {
        let (untried, behind_since) = events::count_after(db, &webhook.events, webhook.position)?;
        let (failing, given_up) = deliveries::count_failed(db, webhook.id)?;
        Ok(Backlog { webhook, waiting: untried + failing, failing, given_up, behind_since })
    };
    webhooks::all(db)?.into_iter().map(measure).collect()
}

impl Integrations<'_> {
    pub fn webhooks(&self) -> Result<Vec<Backlog>> {
        self.call.app.store.read(backlogs)
    }

    /// Newest first.
    pub fn deliveries(&self, id: WebhookId) -> Result<Vec<Delivery>> {
        self.call.app.store.read(|db| deliveries::latest(db, id, DELIVERIES_SHOWN))
    }

    /// It gets the events from now on.
    pub async fn add_webhook(
        &self,
        url: WebhookUrl,
        types: Set<EventType>,
        client_id: Option<ClientId>,
    ) -> Result<(WebhookId, WebhookSecret)> {
        self.call
            .transact(move |tx| {
                let webhook = Webhook {
                    id: random::id(tx.now)?,
                    url: url.as_str().to_owned(),
                    events: types,
                    created_at: tx.now,
                    disabled: false,
                    outage: Outage::default(),
                    client_id,
                    position: events::span(tx.db)?.1,
                };
                let (sealed, secret) = new_secret(tx, webhook.id)?;
                if !webhooks::insert(tx.db, &webhook, &sealed)? {
                    return Err(Error::fault(
                        "this URL has a webhook; remove that first, or replace its secret with `jocoso webhook rotate URL`",
                    ));
                }
                record(tx, Event::WebhookAdded, &webhook).map(|()| (webhook.id, secret))
            })
            .await
    }

    pub async fn rotate_webhook(&self, webhook: Webhook) -> Result<(WebhookId, WebhookSecret)> {
        self.call
            .transact(move |tx| {
                let (sealed, secret) = new_secret(tx, webhook.id)?;
                require_found(webhooks::replace_secret(tx.db, webhook.id, &sealed, tx.now)?)?;
                webhooks::set_disabled(tx.db, webhook.id, false)?;
                record(tx, Event::WebhookRotated, &webhook).map(|()| (webhook.id, secret))
            })
            .await
    }

    pub async fn remove_webhook(&self, webhook: Webhook) -> Result<()> {
        self.call.transact(move |tx| remove(tx, &webhook)).await
    }

    /// Sends a message now. If the receiver takes it, whatever had failed is sent again.
    pub async fn test_webhook(&self, webhook: &Webhook) -> Result<()> {
        let (id, now) = (webhook.id, self.call.app.now());
        let name = format!("test_{}", random::id::<WebhookId>(now)?);
        let message = json!({ "id": name, "type": "webhook.test", "timestamp": now, "data": {} });
        let Answer { verdict, words: answer, .. } =
            Receiver::of(self.call.app, webhook)?.send(&name, message.to_string()).await?;
        if verdict != Verdict::Taken {
            return Err(Error::Fault(format!(
                "the receiver did not take the test ({answer}); it must answer 2xx at this very URL, with no redirect"
            )));
        }
        self.call
            .transact(move |tx| {
                webhooks::set_disabled(tx.db, id, false)?;
                webhooks::set_outage(tx.db, id, Outage::default())?;
                deliveries::retry_all(tx.db, id, tx.now)
            })
            .await
    }
}

fn new_secret(tx: &Tx, id: WebhookId) -> Result<(Sealed, WebhookSecret)> {
    let (key, secret) = webhook::generate_key()?;
    Ok((tx.core.key.seal(SealedFor::Webhook(id), &key)?, secret))
}

/// The rest of the URL may hold a secret of the receiver's.
fn record(tx: &Tx, event: Event, webhook: &Webhook) -> Result<()> {
    let host = webhook.url.split('/').nth(2).unwrap_or_default();
    log::write(tx, event, None, Some(&format!("{} at {host}", webhook.id)))
}

fn remove(tx: &Tx, webhook: &Webhook) -> Result<()> {
    require_found(webhooks::delete(tx.db, webhook.id)?)?;
    record(tx, Event::WebhookRemoved, webhook)
}

/// Their receivers could check nothing any more, and are no longer to hear of anyone.
pub(super) fn remove_signed_for(tx: &Tx, client: ClientId) -> Result<()> {
    webhooks::all(tx.db)?
        .iter()
        .filter(|it| it.client_id == Some(client))
        .try_for_each(|it| remove(tx, it))
}
