//! What the limits count, and the networks that each user has signed in from.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::{Email, Timestamp, UserId};
use crate::error::Result;

const KNOWN_NETWORKS_PER_USER: u32 = 20;

#[derive(Clone, Copy)]
pub enum Kind {
    Password,
    Code,
    Registration,
    WeakPassword,
    // Each kind of mail has its own allowance, so that asking for one cannot block another.
    ResetLink,
    VerifyLink,
    ChangeLink,
    Notice(&'static str),
}

impl Kind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Password => "password",
            Self::Code => "code",
            Self::Registration => "registration",
            Self::WeakPassword => "weak_password",
            Self::ResetLink => "reset_link",
            Self::VerifyLink => "verify_link",
            Self::ChangeLink => "change_link",
            Self::Notice(topic) => topic,
        }
    }
}

/// One try at something that is limited.
pub struct Attempt {
    pub kind: Kind,
    pub account: Digest,
    pub network: String,
}

#[derive(Clone, Copy)]
pub enum Sharing {
    Account,
    Network,
}

pub fn insert(db: &Db, attempt: &Attempt, now: Timestamp) -> Result<i64> {
    db.run(
        "INSERT INTO attempts (kind, account_tag, network, at) VALUES (?, ?, ?, ?)",
        params![attempt.kind.as_str(), attempt.account, attempt.network, now],
    )?;
    Ok(db.last_inserted_row())
}

/// The time of the `nth` latest attempt that shares this one's account or network.
pub fn nth_latest(
    db: &Db,
    attempt: &Attempt,
    sharing: Sharing,
    nth: u32,
) -> Result<Option<Timestamp>> {
    let (column, value): (_, &dyn rusqlite::ToSql) = match sharing {
        Sharing::Account => ("account_tag", &attempt.account),
        Sharing::Network => ("network", &attempt.network),
    };
    db.row(
        &format!("SELECT at FROM attempts WHERE {column} = ? AND kind = ? ORDER BY at DESC LIMIT 1 OFFSET ? - 1"),
        params![value, attempt.kind.as_str(), nth],
        |row| row.get(0),
    )
}

/// How many attempts since `since` share both, and the time of the latest.
pub fn streak(db: &Db, attempt: &Attempt, since: Timestamp) -> Result<Option<(u32, Timestamp)>> {
    db.row(
        "SELECT count(*), max(at) FROM attempts
         WHERE account_tag = ? AND network = ? AND kind = ? AND at > ? HAVING count(*) > 0",
        params![attempt.account, attempt.network, attempt.kind.as_str(), since],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Forgets the streak up to the attempt `last`. Later ones are still being checked, and count.
pub fn end_streak(db: &Db, attempt: &Attempt, last: i64) -> Result<()> {
    db.run(
        "DELETE FROM attempts WHERE account_tag = ? AND network = ? AND kind = ? AND id <= ?",
        params![attempt.account, attempt.network, attempt.kind.as_str(), last],
    )
    .map(drop)
}

/// Forgets an account's attempts of one kind, or of all.
pub fn forget(db: &Db, account: Digest, kind: Option<Kind>) -> Result<()> {
    let sql = "DELETE FROM attempts WHERE account_tag = ?1 AND (?2 IS NULL OR kind = ?2)";
    db.run(sql, params![account, kind.map(Kind::as_str)]).map(drop)
}

pub fn is_known_network(db: &Db, email: &Email, network: &str) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM known_networks
                        WHERE user_id = (SELECT id FROM users WHERE email = ?) AND network = ?)",
        params![email, network],
    )
}

pub fn remember_network(db: &Db, user: UserId, network: &str, now: Timestamp) -> Result<()> {
    db.run("INSERT OR REPLACE INTO known_networks VALUES (?, ?, ?)", params![user, network, now])?;
    db.run(
        "DELETE FROM known_networks WHERE rowid IN
         (SELECT rowid FROM known_networks WHERE user_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
        params![user, KNOWN_NETWORKS_PER_USER],
    )
    .map(drop)
}
