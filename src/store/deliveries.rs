//! The tries at sending events to webhooks.

use rusqlite::{Row, params};

use super::Db;
use super::events::{self, EVENT_COLUMN_COUNT, event_columns};
use crate::domain::{Delivery, Timestamp, UserEvent, WebhookId};
use crate::error::Result;

/// For each webhook.
const SUCCESSES_KEPT: u32 = 50;

const SELECT: &str = concat!(
    "SELECT ",
    event_columns!(),
    ", delivered, tries, first_tried_at, last_tried_at, last_answer, next_try_at
     FROM deliveries CROSS JOIN events USING (position) WHERE webhook_id = ?1"
);

fn read(db: &Db, row: &Row) -> rusqlite::Result<(UserEvent, Delivery)> {
    let (event, first) = (events::read(db, row)?, EVENT_COLUMN_COUNT);
    let delivery = Delivery {
        event_id: event.id.clone(),
        r#type: event.r#type,
        delivered: row.get(first)?,
        tries: row.get(first + 1)?,
        first_tried_at: row.get(first + 2)?,
        last_tried_at: row.get(first + 3)?,
        last_answer: row.get(first + 4)?,
        next_try_at: row.get(first + 5)?,
    };
    Ok((event, delivery))
}

/// Those that have waited longest.
pub fn due(
    db: &Db,
    webhook: WebhookId,
    now: Timestamp,
    limit: u32,
) -> Result<Vec<(UserEvent, Delivery)>> {
    let sql = format!(
        "{SELECT} AND delivered = 0 AND next_try_at <= ?2 ORDER BY next_try_at, position LIMIT ?3"
    );
    db.rows(&sql, params![webhook, now, limit], |row| read(db, row))
}

/// Newest first.
pub fn latest(db: &Db, webhook: WebhookId, limit: u32) -> Result<Vec<Delivery>> {
    let sql = format!("{SELECT} ORDER BY position DESC LIMIT ?2");
    db.rows(&sql, params![webhook, limit], |row| read(db, row).map(|(_, delivery)| delivery))
}

/// Does nothing if the event or the webhook has gone meanwhile.
pub fn save(db: &Db, webhook: WebhookId, position: i64, delivery: &Delivery) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO deliveries
         SELECT e.position, w.id, ?, ?, ?, ?, ?, ? FROM events e, webhooks w WHERE e.position = ? AND w.id = ?",
        params![
            delivery.delivered,
            delivery.tries,
            delivery.first_tried_at,
            delivery.last_tried_at,
            delivery.last_answer,
            delivery.next_try_at,
            position,
            webhook
        ],
    )
    .map(drop)
}

pub fn forget_older_successes(db: &Db, webhook: WebhookId) -> Result<()> {
    db.run(
        "DELETE FROM deliveries WHERE rowid IN (SELECT rowid FROM deliveries
         WHERE webhook_id = ? AND delivered = 1 ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
        params![webhook, SUCCESSES_KEPT],
    )
    .map(drop)
}

/// Makes every failed delivery due at `now`, also one that was given up.
pub fn retry_all(db: &Db, webhook: WebhookId, now: Timestamp) -> Result<()> {
    let sql = "UPDATE deliveries SET next_try_at = ? WHERE webhook_id = ? AND delivered = 0";
    db.run(sql, params![now, webhook]).map(drop)
}

/// Makes those that are put off beyond `latest` due at `now`.
pub fn bring_forward(db: &Db, latest: Timestamp, now: Timestamp) -> Result<()> {
    db.run("UPDATE deliveries SET next_try_at = ? WHERE next_try_at > ?", [now, latest]).map(drop)
}

/// How many will be tried again, and how many were given up.
pub fn count_failed(db: &Db, webhook: WebhookId) -> Result<(u32, u32)> {
    let sql = "SELECT count(next_try_at), count(*) - count(next_try_at) FROM deliveries
               WHERE webhook_id = ? AND delivered = 0";
    Ok(db.row(sql, [webhook], |row| Ok((row.get(0)?, row.get(1)?)))?.unwrap_or_default())
}
