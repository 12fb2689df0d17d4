use rusqlite::{Row, params};

use super::Db;
use crate::crypto::Sealed;
use crate::domain::{Outage, Timestamp, Webhook, WebhookId};
use crate::error::Result;

const SELECT: &str = "SELECT id, url, types, created_at, disabled, waits_until, outage, position, client_id FROM webhooks";

fn read(row: &Row) -> rusqlite::Result<Webhook> {
    Ok(Webhook {
        id: row.get(0)?,
        url: row.get(1)?,
        events: row.get(2)?,
        created_at: row.get(3)?,
        disabled: row.get(4)?,
        outage: Outage { waits_until: row.get(5)?, tries: row.get(6)? },
        client_id: row.get(8)?,
        position: row.get(7)?,
    })
}

/// `false` if the URL has one.
pub fn insert(db: &Db, webhook: &Webhook, secret: &Sealed) -> Result<bool> {
    let inserted = db.run(
        "INSERT INTO webhooks (id, url, types, created_at, position, sealed_secret, client_id)
         VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (url) DO NOTHING",
        params![
            webhook.id,
            webhook.url,
            webhook.events,
            webhook.created_at,
            webhook.position,
            secret,
            webhook.client_id
        ],
    )?;
    Ok(inserted == 1)
}

/// Oldest first.
pub fn all(db: &Db) -> Result<Vec<Webhook>> {
    db.rows(&format!("{SELECT} ORDER BY rowid"), [], read)
}

pub fn by_id(db: &Db, id: WebhookId) -> Result<Option<Webhook>> {
    db.row(&format!("{SELECT} WHERE id = ?"), [id], read)
}

/// Those that are off, have failures, or have yet to try an event from before `late`.
pub fn count_stuck(db: &Db, late: Timestamp) -> Result<u32> {
    db.value(
        "SELECT count(*) FROM webhooks w WHERE disabled
         OR EXISTS (SELECT 1 FROM deliveries WHERE webhook_id = w.id AND delivered = 0)
         OR (SELECT at FROM events WHERE position > w.position ORDER BY position LIMIT 1) < ?",
        [late],
    )
}

/// The secret, and the one before it if that was replaced after `since`.
pub fn secrets(db: &Db, id: WebhookId, since: Timestamp) -> Result<Vec<Sealed>> {
    db.rows(
        "SELECT sealed_secret FROM webhooks WHERE id = ?1 UNION ALL
         SELECT sealed_former_secret FROM webhooks WHERE id = ?1 AND rotated_at > ?2",
        params![id, since],
        |row| row.get(0),
    )
}

pub fn replace_secret(db: &Db, id: WebhookId, secret: &Sealed, now: Timestamp) -> Result<bool> {
    let sql = "UPDATE webhooks SET sealed_former_secret = sealed_secret, sealed_secret = ?, rotated_at = ?
               WHERE id = ?";
    Ok(db.run(sql, params![secret, now, id])? == 1)
}

pub fn advance(db: &Db, id: WebhookId, position: i64) -> Result<()> {
    db.run("UPDATE webhooks SET position = max(position, ?) WHERE id = ?", params![position, id])
        .map(drop)
}

pub fn set_outage(db: &Db, id: WebhookId, outage: Outage) -> Result<()> {
    let sql = "UPDATE webhooks SET outage = ?, waits_until = ? WHERE id = ?";
    db.run(sql, params![outage.tries, outage.waits_until, id]).map(drop)
}

pub fn set_disabled(db: &Db, id: WebhookId, disabled: bool) -> Result<()> {
    db.run("UPDATE webhooks SET disabled = ? WHERE id = ?", params![disabled, id]).map(drop)
}

pub fn delete(db: &Db, id: WebhookId) -> Result<bool> {
    Ok(db.run("DELETE FROM webhooks WHERE id = ?", [id])? == 1)
}
