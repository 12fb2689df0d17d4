//! Single-use tokens.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, SessionId, Timestamp, UserId};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    ResetPassword,
    VerifyEmail,
    ChangeEmail,
    /// The password was right, and the code is still to come.
    FinishLogin,
}

impl Purpose {
    fn as_str(self) -> &'static str {
        match self {
            Self::ResetPassword => "reset_password",
            Self::VerifyEmail => "verify_email",
            Self::ChangeEmail => "change_email",
            Self::FinishLogin => "finish_login",
        }
    }
}

pub struct Link {
    pub user: UserId,
    pub purpose: Purpose,
    pub email: Email,
    pub asked_by: Option<SessionId>,
}

/// Stores `link` in place of the user's earlier one for that purpose.
pub fn replace(db: &Db, token: Digest, link: &Link, expires_at: Timestamp) -> Result<()> {
    delete(db, link.user, Some(link.purpose))?;
    db.run(
        "INSERT INTO links VALUES (?, ?, ?, ?, ?, ?)",
        params![token, link.user, link.purpose.as_str(), link.email, link.asked_by, expires_at],
    )
    .map(drop)
}

pub fn peek(db: &Db, token: Digest, purpose: Purpose, now: Timestamp) -> Result<Option<Link>> {
    let sql = "SELECT user_id, email, session_id FROM links WHERE hash = ? AND purpose = ? AND expires_at > ?";
    link(db, sql, token, purpose, now)
}

pub fn spend(db: &Db, token: Digest, purpose: Purpose, now: Timestamp) -> Result<Option<Link>> {
    let sql = "DELETE FROM links WHERE hash = ? AND purpose = ? AND expires_at > ?
               RETURNING user_id, email, session_id";
    link(db, sql, token, purpose, now)
}

fn link(
    db: &Db,
    sql: &str,
    token: Digest,
    purpose: Purpose,
    now: Timestamp,
) -> Result<Option<Link>> {
    db.row(sql, params![token, purpose.as_str(), now], |row| {
        Ok(Link { user: row.get(0)?, purpose, email: row.get(1)?, asked_by: row.get(2)? })
    })
}

/// The user's links for one purpose, or all of them.
pub fn delete(db: &Db, user: UserId, purpose: Option<Purpose>) -> Result<()> {
    let sql = "DELETE FROM links WHERE user_id = ?1 AND (?2 IS NULL OR purpose = ?2)";
    db.run(sql, params![user, purpose.map(Purpose::as_str)]).map(drop)
}

pub fn delete_everyones(db: &Db) -> Result<()> {
    db.run("DELETE FROM links", []).map(drop)
}
