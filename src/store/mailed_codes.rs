//! The codes that were mailed for each ticket.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Timestamp, UserId};
use crate::error::Result;

/// Only the ticket's `kept` newest codes stay.
pub fn insert(
    db: &Db,
    ticket: Digest,
    code: Digest,
    user: Option<UserId>,
    expires_at: Timestamp,
    kept: u32,
) -> Result<()> {
    db.run(
        "INSERT INTO mailed_codes SELECT ?1, ?2, coalesce(max(wrong_guesses), 0), ?3, ?4
         FROM mailed_codes WHERE ticket_hash = ?1",
        params![ticket, code, expires_at, user],
    )?;
    db.run(
        "DELETE FROM mailed_codes WHERE rowid IN
         (SELECT rowid FROM mailed_codes WHERE ticket_hash = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
        params![ticket, kept],
    )
    .map(drop)
}

pub fn live(db: &Db, ticket: Digest, now: Timestamp) -> Result<Vec<Digest>> {
    let sql = "SELECT code_tag FROM mailed_codes WHERE ticket_hash = ? AND expires_at > ?";
    db.rows(sql, params![ticket, now], |row| row.get(0))
}

/// The `most`th wrong guess deletes the ticket's codes.
pub fn note_wrong_guess(db: &Db, ticket: Digest, most: u32) -> Result<()> {
    db.run(
        "UPDATE mailed_codes SET wrong_guesses = wrong_guesses + 1 WHERE ticket_hash = ?",
        [ticket],
    )?;
    let sql = "DELETE FROM mailed_codes WHERE ticket_hash = ? AND wrong_guesses >= ?";
    db.run(sql, params![ticket, most]).map(drop)
}

pub fn delete(db: &Db, ticket: Digest) -> Result<()> {
    db.run("DELETE FROM mailed_codes WHERE ticket_hash = ?", [ticket]).map(drop)
}

pub fn delete_users(db: &Db, user: UserId) -> Result<()> {
    db.run("DELETE FROM mailed_codes WHERE user_id = ?", [user]).map(drop)
}

pub fn delete_all(db: &Db) -> Result<()> {
    db.run("DELETE FROM mailed_codes", []).map(drop)
}
