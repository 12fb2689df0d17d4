//! Mail that is waiting to be sent.

use std::time::Duration;

use rusqlite::params;

use super::Db;
use crate::crypto::{Digest, Sealed};
use crate::domain::{Email, Timestamp};
use crate::error::Result;

const TIME_TO_LEAVE: Duration = Duration::from_mins(1);

pub struct Queued {
    pub id: i64,
    pub letter: Sealed,
    pub failures: u32,
}

pub struct NewLetter {
    pub sealed: Sealed,
    /// Of its invitation, or of its link if that is awaited.
    pub token: Option<Digest>,
    /// The tag of the email whose reader is waiting for it.
    pub awaited_by: Option<Digest>,
    pub expires_at: Timestamp,
}

/// Which letter may go next.
#[derive(Clone, Copy, Default)]
pub struct Turn {
    pub is_for_awaited_alone: bool,
    /// Over codes.
    pub favours_links: bool,
}

#[derive(Default)]
pub struct Backlog {
    pub waiting: u32,
    pub failing: u32,
    /// These have not failed, and should have left by now.
    pub late: u32,
    /// Of one that is failing.
    pub refusal: Option<String>,
}

pub fn insert(db: &Db, letter: &NewLetter, now: Timestamp) -> Result<()> {
    let NewLetter { sealed, token, awaited_by, expires_at } = letter;
    db.run(
        "INSERT INTO outbox (sealed_letter, token_hash, awaited_by, expires_at, due_at, queued_at)
         VALUES (?1, ?2, ?3, ?4, ?5, ?5)",
        params![sealed, token, awaited_by, expires_at, now],
    )
    .map(drop)
}

pub fn has(db: &Db, id: i64) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM outbox WHERE id = ?)", [id])
}

pub fn all(db: &Db) -> Result<Vec<(i64, Sealed)>> {
    db.rows("SELECT id, sealed_letter FROM outbox", [], |row| Ok((row.get(0)?, row.get(1)?)))
}

/// Whoever asked last is likeliest to be still waiting. Their own letters keep their order, since a
/// newer link voids an older one. Then comes what has been due longest.
fn next_due(db: &Db, turn: Turn, now: Timestamp) -> Result<Option<i64>> {
    db.value(
        "WITH due AS NOT MATERIALIZED (SELECT * FROM outbox WHERE due_at <= ?1 AND expires_at > ?1)
         SELECT coalesce(
             (SELECT min(id) FROM due
              WHERE awaited_by = (SELECT awaited_by FROM due WHERE awaited_by IS NOT NULL
                                  ORDER BY (token_hash IS NULL) = ?3, id DESC LIMIT 1)),
             (SELECT id FROM due WHERE NOT ?2 ORDER BY due_at, id LIMIT 1))",
        params![now, turn.is_for_awaited_alone, turn.favours_links],
    )
}

pub fn has_due(db: &Db, turn: Turn, now: Timestamp) -> Result<bool> {
    Ok(next_due(db, turn, now)?.is_some())
}

/// Takes the next letter. Unless it is settled first, it is due again at `lease_end`: a crash while
/// sending loses nothing. Invitations that have ended are dropped first, and so
/// are dead links that were tried: one would arrive after the link that replaced it.
pub fn claim(db: &Db, turn: Turn, now: Timestamp, lease_end: Timestamp) -> Result<Option<Queued>> {
    db.run(
        "DELETE FROM outbox WHERE token_hash IS NOT NULL AND CASE WHEN awaited_by IS NULL
             THEN token_hash NOT IN (SELECT hash FROM invitations)
             ELSE (failures > 0 OR due_at > queued_at) AND token_hash NOT IN (SELECT hash FROM links) END",
        [],
    )?;
    db.row(
        "UPDATE outbox SET due_at = ? WHERE id = ? RETURNING id, sealed_letter, failures",
        params![lease_end, next_due(db, turn, now)?],
        |row| Ok(Queued { id: row.get(0)?, letter: row.get(1)?, failures: row.get(2)? }),
    )
}

pub fn extend_lease(db: &Db, id: i64, lease_end: Timestamp) -> Result<()> {
    db.run("UPDATE outbox SET due_at = ? WHERE id = ?", params![lease_end, id]).map(drop)
}

pub fn postpone(db: &Db, id: i64, refusal: &str, due_at: Timestamp) -> Result<()> {
    db.run(
        "UPDATE outbox SET failures = failures + 1, last_refusal = ?, due_at = ? WHERE id = ?",
        params![refusal, due_at, id],
    )
    .map(drop)
}

/// Makes the letters that are put off beyond `latest` due at `now`.
pub fn bring_forward(db: &Db, latest: Timestamp, now: Timestamp) -> Result<()> {
    db.run("UPDATE outbox SET due_at = ? WHERE due_at > ?", [now, latest]).map(drop)
}

pub fn delete(db: &Db, id: i64) -> Result<()> {
    db.run("DELETE FROM outbox WHERE id = ?", [id]).map(drop)
}

pub fn delete_awaited(db: &Db, reader: Digest) -> Result<()> {
    db.run("DELETE FROM outbox WHERE awaited_by = ?", [reader]).map(drop)
}

/// Why the letter with this invitation has not left yet, if it was refused.
pub fn refusal_of_invitation(db: &Db, email: &Email) -> Result<Option<String>> {
    db.value(
        "SELECT max(last_refusal) FROM outbox WHERE token_hash = (SELECT hash FROM invitations WHERE email = ?)",
        [email],
    )
}

pub fn delete_with_links(db: &Db) -> Result<()> {
    db.run("DELETE FROM outbox WHERE token_hash IS NOT NULL", []).map(drop)
}

pub fn delete_all(db: &Db) -> Result<()> {
    db.run("DELETE FROM outbox", []).map(drop)
}

pub fn backlog(db: &Db, now: Timestamp) -> Result<Backlog> {
    let backlog = db.row(
        "SELECT count(*), count(*) FILTER (WHERE failures > 0), count(*) FILTER (WHERE failures = 0 AND queued_at < ?2),
                max(last_refusal)
         FROM outbox WHERE expires_at > ?1",
        [now, now - TIME_TO_LEAVE],
        |row| Ok(Backlog { waiting: row.get(0)?, failing: row.get(1)?, late: row.get(2)?, refusal: row.get(3)? }),
    );
    Ok(backlog?.unwrap_or_default())
}
