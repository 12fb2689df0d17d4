//! What the limits count.

use rusqlite::params;

use super::Db;
use crate::crypto::Digest;
use crate::domain::Timestamp;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Password,
    Code,
    MailedCode,
    /// A wrong code from an app that is being set up, which is no attempt to get in.
    SetupCode,
    // These two name no account.
    Passkey,
    Callback,
    Registration,
    WeakPassword,
    // Each kind of mail has its own allowance, so that asking for one cannot block another.
    ResetLink,
    VerifyLink,
    ChangeLink,
    CodeMail,
    Notice(&'static str),
    /// A link or a notice that went to an unconfirmed account.
    UnconfirmedMail,
    /// Any mail to an unconfirmed email. These are counted for the whole shop.
    StrangerMail,
    /// A change that a confirmed session makes without a password.
    UnprovenChange,
    /// No attempt, but a mark: two people have tried to register this email.
    Contest,
    /// No attempt, but a pass: for a while, others' failures on a network do not bar this account.
    Unlock,
}

impl Kind {
    /// A request for a code or a change nearly always sends a mail. One for a link may not, and must
    /// then take nothing from other spellings.
    pub fn is_counted_by_inbox(self) -> bool {
        matches!(self, Self::CodeMail | Self::ChangeLink | Self::UnconfirmedMail)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Password => "password",
            Self::Code => "code",
            Self::MailedCode => "mailed_code",
            Self::SetupCode => "setup_code",
            Self::Passkey => "passkey",
            Self::Callback => "callback",
            Self::CodeMail => "code_mail",
            Self::Registration => "registration",
            Self::WeakPassword => "weak_password",
            Self::ResetLink => "reset_link",
            Self::VerifyLink => "verify_link",
            Self::ChangeLink => "change_link",
            Self::Notice(topic) => topic,
            Self::UnconfirmedMail => "unconfirmed_mail",
            Self::StrangerMail => "stranger_mail",
            Self::UnprovenChange => "unproven_change",
            Self::Contest => "contest",
            Self::Unlock => "unlock",
        }
    }
}

/// One try at something that is limited.
pub struct Attempt {
    pub kind: Kind,
    pub account: Digest,
    /// For a mail.
    pub inbox: Option<Digest>,
    pub network: String,
    /// Made by a session of the account, or by a browser that has signed in to it.
    pub is_known: bool,
    pub at: Timestamp,
}

impl Attempt {
    /// Later ones were counted while the clock ran ahead, and would bar people until then.
    fn horizon(&self) -> Timestamp {
        self.at + Timestamp::CLOCK_SLACK
    }
}

#[derive(Clone, Copy)]
pub enum Sharing {
    Account,
    Network,
}

/// Whose attempts count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    Everyone,
    Known,
}

pub fn insert(db: &Db, attempt: &Attempt) -> Result<i64> {
    let Attempt { kind, account, inbox, network, is_known, at } = attempt;
    db.run(
        "INSERT INTO attempts (kind, account_tag, inbox_tag, network, is_known, at) VALUES (?, ?, ?, ?, ?, ?)",
        params![kind.as_str(), account, inbox, network, is_known, at],
    )?;
    Ok(db.last_inserted_row())
}

/// The time of the `nth` latest attempt that shares this one's account or network.
pub fn nth_latest(
    db: &Db,
    attempt: &Attempt,
    sharing: Sharing,
    among: Among,
    nth: u32,
) -> Result<Option<Timestamp>> {
    let (column, value): (_, &dyn rusqlite::ToSql) = match sharing {
        Sharing::Account => ("account_tag", &attempt.account),
        Sharing::Network => ("network", &attempt.network),
    };
    db.row(
        &format!(
            "SELECT at FROM attempts WHERE {column} = ? AND kind = ? AND at <= ? AND is_known >= ?
             ORDER BY at DESC LIMIT 1 OFFSET ? - 1"
        ),
        params![value, attempt.kind.as_str(), attempt.horizon(), among == Among::Known, nth],
        |row| row.get(0),
    )
}

/// The same among those for other spellings of its inbox.
pub fn nth_latest_elsewhere_in_inbox(
    db: &Db,
    attempt: &Attempt,
    nth: u32,
) -> Result<Option<Timestamp>> {
    db.row(
        "SELECT at FROM attempts WHERE inbox_tag = ? AND kind = ? AND at <= ? AND account_tag != ?
         ORDER BY at DESC LIMIT 1 OFFSET ? - 1",
        params![attempt.inbox, attempt.kind.as_str(), attempt.horizon(), attempt.account, nth],
        |row| row.get(0),
    )
}

/// The network and the time of each attempt on the same account since `since`, latest first.
pub fn on_account(
    db: &Db,
    attempt: &Attempt,
    since: Timestamp,
) -> Result<Vec<(String, Timestamp)>> {
    db.rows(
        "SELECT network, at FROM attempts
         WHERE account_tag = ? AND kind = ? AND at > ? AND at <= ? ORDER BY at DESC",
        params![attempt.account, attempt.kind.as_str(), since, attempt.horizon()],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Where an account's attempts of this kind came from since `since`, and how many. Most first.
pub fn sources(
    db: &Db,
    account: Digest,
    kind: Kind,
    since: Timestamp,
) -> Result<Vec<(String, u32)>> {
    db.rows(
        "SELECT network, count(*) FROM attempts WHERE account_tag = ? AND kind = ? AND at > ?
         GROUP BY 1 ORDER BY 2 DESC, max(at) DESC LIMIT 20",
        params![account, kind.as_str(), since],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Those with the most of the shop's latest attempts of this kind.
pub fn busiest_networks(db: &Db, kind: Kind, since: Timestamp) -> Result<Vec<String>> {
    db.rows(
        "SELECT network FROM (SELECT network, kind, at FROM attempts ORDER BY id DESC LIMIT 5000)
         WHERE kind = ? AND at > ? GROUP BY 1 ORDER BY count(*) DESC LIMIT 5",
        params![kind.as_str(), since],
        |row| row.get(0),
    )
}

/// How many unforgiven attempts since `since` share both, and the time of the latest.
pub fn streak(
    db: &Db,
    attempt: &Attempt,
    among: Among,
    since: Timestamp,
) -> Result<Option<(u32, Timestamp)>> {
    let Attempt { kind, account, network, .. } = attempt;
    db.row(
        "SELECT count(*), max(at) FROM attempts
         WHERE account_tag = ? AND network = ? AND kind = ? AND at > ? AND at <= ?
           AND is_known >= ? AND NOT is_forgiven
         HAVING count(*) > 0",
        params![account, network, kind.as_str(), since, attempt.horizon(), among == Among::Known],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Takes back the attempt `right`, and forgives the streak before it. Later ones are still being
/// checked, and count. A known browser forgives nothing for strangers on its network.
pub fn end_streak(db: &Db, attempt: &Attempt, right: i64) -> Result<()> {
    let Attempt { kind, account, network, is_known, .. } = attempt;
    db.run(
        "UPDATE attempts SET is_forgiven = 1
         WHERE account_tag = ? AND network = ? AND kind = ? AND id < ? AND is_known >= ? AND NOT is_forgiven",
        params![account, network, kind.as_str(), right, is_known],
    )?;
    db.run("DELETE FROM attempts WHERE id = ?", [right]).map(drop)
}

pub fn take_back(db: &Db, row: Option<i64>) -> Result<()> {
    db.run("DELETE FROM attempts WHERE id = ?", [row]).map(drop)
}

/// Forgets an account's attempts of one kind, or of all.
pub fn forget(db: &Db, account: Digest, kind: Option<Kind>) -> Result<()> {
    let sql = "DELETE FROM attempts WHERE account_tag = ?1 AND (?2 IS NULL OR kind = ?2)";
    db.run(sql, params![account, kind.map(Kind::as_str)]).map(drop)
}

pub fn forget_everyones(db: &Db, kind: Kind) -> Result<()> {
    db.run("DELETE FROM attempts WHERE kind = ?", [kind.as_str()]).map(drop)
}
