//! The database through a second connection: saving a state, going back to it, and reading it.

use std::path::Path;

use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use crate::domain::{Role, SessionId, Timestamp, UserId};

/// The rows that decide who gets in.
const SAVED: [&str; 8] = [
    "users",
    "sessions",
    "links",
    "passkeys",
    "identities",
    "invitations",
    "attempts",
    "audit WHERE event = 'email_changed'",
];
/// The shop's own set-up. Rewinding `entry_changes` would revive cached sessions of other branches.
/// Every other table is emptied, so that nothing leaks from one branch into the next.
const UNTOUCHED: &str = "api_keys clients clock_readings entry_changes event_horizon id_token_keys \
                         signing_keys sqlite_sequence ticket_horizon";

/// Every live row that a person can hold: its key, kind and account, and what else tells it apart.
const HOLDS: &str = "
    SELECT s.id, iif(client_id IS NULL, 'session', 'grant'), u.id,
           concat(iif(confirmed_at > ?1 - 300000, 'confirmed ', ''), in_cookies)
    FROM sessions s JOIN users u ON u.seq = user_seq WHERE expires_at > ?1
    UNION ALL SELECT CAST(password_hash AS BLOB), 'password', id, '' FROM users WHERE password_hash NOT NULL
    UNION ALL SELECT sealed_totp_secret, 'totp', id, '' FROM users WHERE sealed_totp_secret NOT NULL
    UNION ALL SELECT id, 'passkey', user_id, iif(site IS NULL, 'suspended', '') FROM passkeys
    UNION ALL SELECT id, 'identity', user_id, '' FROM identities
    UNION ALL SELECT hash, purpose, user_id, concat(email, needs_sign_in, handed_to NOT NULL) FROM links
              WHERE expires_at > ?1 AND (session_id IS NULL OR session_id IN (SELECT id FROM sessions))
    UNION ALL SELECT hash, 'invitation', invited_by, concat(email, role) FROM invitations WHERE expires_at > ?1";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Session,
    Grant,
    Password,
    Totp,
    Passkey,
    Identity,
    /// The password was right, and the code is still to come.
    HalfSignIn,
    ResetLink,
    VerifyLink,
    ChangeLink,
    UndoLink,
    RecoveryLink,
    Invitation,
}

#[derive(Clone)]
pub struct Hold {
    pub key: Vec<u8>,
    pub kind: Kind,
    /// For an invitation, the account that sent it.
    pub account: Option<UserId>,
    pub detail: String,
}

#[derive(Clone)]
pub struct Account {
    pub id: UserId,
    pub email: String,
    pub role: Role,
    pub is_verified: bool,
    pub is_disabled: bool,
    /// The stored number.
    pub ownership: u8,
    pub is_newly_moved: bool,
    pub was_held: bool,
    pub links_automatically: bool,
    /// Sorted, between commas.
    pub former_emails: String,
    /// These two are the shop's own fields.
    pub has_hers: bool,
    pub has_his: bool,
}

pub type Saved = Vec<Vec<Vec<Value>>>;

pub struct Rows {
    db: Connection,
    emptying: Vec<String>,
    /// For each saved table, how to read it and how to write a row.
    copying: Vec<(String, String)>,
}

impl Rows {
    pub fn open(path: &Path) -> Self {
        let db = Connection::open(path).unwrap();
        db.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF").unwrap();
        db.set_prepared_statement_cache_capacity(100);
        let mut rows = Self { db, emptying: Vec::new(), copying: Vec::new() };
        rows.emptying = rows
            .texts("SELECT name FROM sqlite_schema WHERE type = 'table'")
            .into_iter()
            .filter(|table| !UNTOUCHED.split(' ').any(|it| it == table))
            .map(|table| format!("DELETE FROM {table}"))
            .collect();
        let copying = |saved: &str| {
            let table = saved.split(' ').next().unwrap();
            let columns = rows.texts(&format!("SELECT name FROM pragma_table_info('{table}')"));
            let (names, marks) = (columns.join(", "), ", ?".repeat(columns.len()));
            let write = format!("INSERT INTO {table} (rowid, {names}) VALUES (?{marks})");
            (format!("SELECT rowid, {names} FROM {saved}"), write)
        };
        rows.copying = SAVED.map(copying).into();
        rows
    }

    pub fn save(&self) -> Saved {
        let whole = |row: &rusqlite::Row| {
            (0..row.as_ref().column_count()).map(|index| row.get(index)).collect()
        };
        self.copying.iter().map(|(read, _)| self.query(read, [], whole)).collect()
    }

    pub fn restore(&self, saved: &Saved) {
        self.run("BEGIN IMMEDIATE");
        self.emptying.iter().for_each(|sql| self.run(sql));
        for ((_, write), rows) in self.copying.iter().zip(saved) {
            let mut insert = self.db.prepare_cached(write).unwrap();
            for row in rows {
                insert.execute(params_from_iter(row)).unwrap();
            }
        }
        self.run("COMMIT");
    }

    pub fn accounts(&self, now: Timestamp) -> Vec<Account> {
        let sql = "SELECT id, email, role, email_verified, disabled, ownership, coalesce(barred_until > ?, 0),
                          (SELECT concat(group_concat(DISTINCT a.email ORDER BY a.email)) FROM audit a
                           WHERE user_id = users.id AND event = 'email_changed' AND a.email NOT LIKE '%.invalid'),
                          fields ->> 'hers' NOT NULL, fields ->> 'his' NOT NULL, was_held, links_automatically
                   FROM users ORDER BY seq";
        self.query(sql, [now], |row| {
            Ok(Account {
                id: row.get(0)?,
                email: row.get(1)?,
                role: row.get(2)?,
                is_verified: row.get(3)?,
                is_disabled: row.get(4)?,
                ownership: row.get(5)?,
                is_newly_moved: row.get(6)?,
                former_emails: row.get(7)?,
                has_hers: row.get(8)?,
                has_his: row.get(9)?,
                was_held: row.get(10)?,
                links_automatically: row.get(11)?,
            })
        })
    }

    pub fn holds(&self, now: Timestamp) -> Vec<Hold> {
        self.query(HOLDS, [now], |row| {
            let kind = match row.get_ref(1)?.as_str()? {
                "session" => Kind::Session,
                "grant" => Kind::Grant,
                "password" => Kind::Password,
                "totp" => Kind::Totp,
                "passkey" => Kind::Passkey,
                "identity" => Kind::Identity,
                "finish_login" => Kind::HalfSignIn,
                "reset_password" => Kind::ResetLink,
                "verify_email" => Kind::VerifyLink,
                "change_email" => Kind::ChangeLink,
                "undo_email_change" => Kind::UndoLink,
                "recover" => Kind::RecoveryLink,
                "invitation" => Kind::Invitation,
                other => panic!("the search has no move for a {other} link"),
            };
            Ok(Hold { key: row.get(0)?, kind, account: row.get(2)?, detail: row.get(3)? })
        })
    }

    /// Emails that two people have tried to register within a day.
    pub fn contested(&self, now: Timestamp) -> Vec<Vec<u8>> {
        let sql = "SELECT account_tag FROM attempts WHERE kind = 'contest' AND at > ? - 86400000 ORDER BY 1";
        self.query(sql, [now], |row| row.get(0))
    }

    /// Empties the outbox.
    pub fn take_mail(&self) -> Vec<crate::crypto::Sealed> {
        let mail = self.query("SELECT sealed_letter FROM outbox ORDER BY id", [], |row| row.get(0));
        if !mail.is_empty() {
            self.run("DELETE FROM outbox");
        }
        mail
    }

    /// In place of waiting for the authenticator's next code, which would age everything else.
    pub fn forget_used_codes(&self) {
        self.run("UPDATE users SET totp_last_step = 0 WHERE totp_last_step != 0");
    }

    /// One session stands for each that its holder could have, a browser's too.
    pub fn as_if_in_cookies<T>(&self, session: SessionId, act: impl FnOnce() -> T) -> T {
        let set = |from: bool| {
            let sql = "UPDATE sessions SET in_cookies = NOT ?2 WHERE id = ?1 AND in_cookies = ?2";
            self.db.execute(sql, (session, from)).unwrap() == 1
        };
        let (was_changed, outcome) = (set(false), act());
        assert!(!was_changed || set(true));
        outcome
    }

    fn run(&self, sql: &str) {
        self.db.prepare_cached(sql).unwrap().execute([]).unwrap();
    }

    fn texts(&self, sql: &str) -> Vec<String> {
        self.query(sql, [], |row| row.get(0))
    }

    fn query<T>(
        &self,
        sql: &str,
        params: impl rusqlite::Params,
        read: impl FnMut(&rusqlite::Row) -> rusqlite::Result<T>,
    ) -> Vec<T> {
        let mut statement = self.db.prepare_cached(sql).unwrap();
        statement.query_map(params, read).unwrap().map(Result::unwrap).collect()
    }
}
