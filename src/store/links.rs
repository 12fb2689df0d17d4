//! Single-use tokens.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, Role, SessionId, Timestamp, UserId};
use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    ResetPassword,
    /// A reset that the operator hands over, which shows nothing about the inbox.
    HandedReset,
    VerifyEmail,
    ChangeEmail,
    /// Sent to the former email.
    UndoEmailChange,
    /// The password was right, and the code is still to come.
    FinishLogin,
    /// For choosing a way into an account that the shop has recovered.
    Recover,
}

impl Purpose {
    pub const ALL: [Self; 7] = [
        Self::ResetPassword,
        Self::HandedReset,
        Self::VerifyEmail,
        Self::ChangeEmail,
        Self::UndoEmailChange,
        Self::FinishLogin,
        Self::Recover,
    ];
    pub const WITH_TRAIL: [Self; 5] = [
        Self::ResetPassword,
        Self::HandedReset,
        Self::VerifyEmail,
        Self::ChangeEmail,
        Self::UndoEmailChange,
    ];

    pub(super) fn as_str(self) -> &'static str {
        match self {
            Self::ResetPassword => "reset_password",
            Self::HandedReset => "handed_reset",
            Self::VerifyEmail => "verify_email",
            Self::ChangeEmail => "change_email",
            Self::UndoEmailChange => "undo_email_change",
            Self::FinishLogin => "finish_login",
            Self::Recover => "recover",
        }
    }
}

pub struct Link {
    pub user: UserId,
    pub purpose: Purpose,
    pub email: Email,
    pub asked_by: Option<SessionId>,
    pub needs_sign_in: bool,
}

pub fn insert(db: &Db, token: Digest, link: &Link, expires_at: Timestamp) -> Result<()> {
    let Link { user, purpose, email, asked_by, needs_sign_in } = link;
    db.run(
        "INSERT INTO links (hash, user_id, purpose, email, session_id, needs_sign_in, expires_at)
         VALUES (?, ?, ?, ?, ?, ?, ?)",
        params![token, user, purpose.as_str(), email, asked_by, needs_sign_in, expires_at],
    )
    .map(drop)
}

pub fn find(db: &Db, token: Digest, purpose: Purpose, now: Timestamp) -> Result<Option<Link>> {
    db.row(
        "SELECT user_id, email, session_id, needs_sign_in FROM links
         WHERE hash = ? AND purpose = ? AND expires_at > ?",
        params![token, purpose.as_str(), now],
        |row| {
            Ok(Link {
                user: row.get(0)?,
                purpose,
                email: row.get(1)?,
                asked_by: row.get(2)?,
                needs_sign_in: row.get(3)?,
            })
        },
    )
}

pub fn has_live(db: &Db, user: UserId, purpose: Purpose, now: Timestamp) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM links WHERE user_id = ? AND purpose = ? AND expires_at > ?)",
        params![user, purpose.as_str(), now],
    )
}

/// Where the user's live links for `purpose` went.
pub fn emails(db: &Db, user: UserId, purpose: Purpose, now: Timestamp) -> Result<Vec<Email>> {
    let sql =
        "SELECT DISTINCT email FROM links WHERE user_id = ? AND purpose = ? AND expires_at > ?";
    db.rows(sql, params![user, purpose.as_str(), now], |row| row.get(0))
}

/// Whether `email` can still take back an account of this role.
pub fn can_undo_for(db: &Db, email: &Email, role: Role, now: Timestamp) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM links l JOIN users u ON u.id = user_id
         WHERE l.email = ? AND purpose = ? AND role = ? AND expires_at > ?)",
        params![email, Purpose::UndoEmailChange.as_str(), role, now],
    )
}

/// The hash and the expiry of the user's newest live link for `purpose`.
pub fn newest(
    db: &Db,
    user: UserId,
    purpose: Purpose,
    now: Timestamp,
) -> Result<Option<(Digest, Timestamp)>> {
    db.row(
        "SELECT hash, expires_at FROM links WHERE user_id = ? AND purpose = ? AND expires_at > ?
         ORDER BY rowid DESC LIMIT 1",
        params![user, purpose.as_str(), now],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// The user's earliest live link for `purpose` that went to `email`.
pub fn first_to(
    db: &Db,
    user: UserId,
    purpose: Purpose,
    email: &Email,
    now: Timestamp,
) -> Result<Option<Digest>> {
    db.row(
        "SELECT hash FROM links WHERE user_id = ? AND purpose = ? AND email = ? AND expires_at > ?
         ORDER BY rowid LIMIT 1",
        params![user, purpose.as_str(), email, now],
        |row| row.get(0),
    )
}

/// Deletes a link, and any that its user got later for the same purpose.
pub fn spend(db: &Db, token: Digest) -> Result<()> {
    db.run(
        "DELETE FROM links WHERE (user_id, purpose) = (SELECT user_id, purpose FROM links WHERE hash = ?1)
                             AND rowid >= (SELECT rowid FROM links WHERE hash = ?1)",
        [token],
    )
    .map(drop)
}

/// Notes that an admin was given the link, to pass it on.
pub fn hand_to(db: &Db, token: Digest, admin: UserId) -> Result<()> {
    db.run("UPDATE links SET handed_to = ? WHERE hash = ?", params![admin, token]).map(drop)
}

pub fn delete(db: &Db, user: UserId, purpose: Purpose) -> Result<()> {
    let sql = "DELETE FROM links WHERE user_id = ? AND purpose = ?";
    db.run(sql, params![user, purpose.as_str()]).map(drop)
}

pub fn delete_everyones(db: &Db) -> Result<()> {
    db.run("DELETE FROM links", []).map(drop)
}
