//! Listing and searching users.

use rusqlite::{named_params, params};
use serde_json::json;

use super::Db;
use super::users::{self, UNGUARDED, USER_COLUMN_COUNT, user_columns};
use crate::domain::{Role, Timestamp, User, UserId, search};
use crate::error::Result;

#[derive(Clone, Default)]
pub struct UserFilter {
    pub role: Option<Role>,
    /// Part of an email or a name, or a whole id, external id, phone number or RUT.
    pub search: Option<String>,
    /// The terms of the phone numbers and RUTs that `search` may be. `Admin` fills this in.
    pub number_terms: Vec<String>,
    /// Each of these three leaves out whoever is not so.
    pub is_disabled: bool,
    pub is_unconfirmed: bool,
    /// Holds the roles that must have a second factor, since only for those a passkey is one.
    pub has_no_second_factor: Option<Vec<Role>>,
    /// Only those who have neither arrived nor used a session since.
    pub idle_since: Option<Timestamp>,
    /// Leaves out whoever has a link of a recovery that is live at this time. A recovery for another
    /// email leaves that unconfirmed until its link is used.
    pub not_being_recovered_at: Option<Timestamp>,
}

impl UserFilter {
    /// Whether the index of emails and names is the quickest way, and its matches need no other test
    /// than the role.
    pub fn suits_index(&self) -> bool {
        let is_narrow = self.is_disabled
            || self.is_unconfirmed
            || self.has_no_second_factor.is_some()
            || self.idle_since.is_some()
            || self.not_being_recovered_at.is_some();
        !is_narrow && !self.role.is_some_and(Role::is_staff)
    }
}

/// Keeps `search_terms` in step with each user whom this connection changes or deletes.
pub(super) fn keep_index(db: &Db) -> Result<()> {
    const ADD: &str = "INSERT INTO search_terms
        SELECT DISTINCT value, new.seq FROM json_each(terms_of(new.email, new.name, new.fields)) WHERE TRUE
        ON CONFLICT DO NOTHING;";
    const REMOVE: &str = "DELETE FROM search_terms WHERE user_seq = old.seq
        AND term IN (SELECT value FROM json_each(terms_of(old.email, old.name, old.fields)));";
    db.run_script(&format!(
        "CREATE TEMP TRIGGER terms_changed AFTER UPDATE OF email, name, fields ON main.users BEGIN {REMOVE} {ADD} END;
         CREATE TEMP TRIGGER terms_deleted AFTER DELETE ON main.users BEGIN {REMOVE} END;"
    ))
}

/// For the users whom this transaction has made. An import gains much by adding them together, in order.
pub fn index_new_users(db: &Db) -> Result<()> {
    db.run(
        "INSERT OR IGNORE INTO search_terms SELECT value, seq
         FROM new_users CROSS JOIN users USING (seq), json_each(terms_of(email, name, fields)) ORDER BY 1, 2",
        [],
    ).map(drop)
}

/// Another program, or an earlier name, may have left terms of a user who is gone. This reads them all.
pub fn drop_stray_terms(db: &Db) -> Result<()> {
    db.run("DELETE FROM search_terms WHERE user_seq NOT IN (SELECT seq FROM users)", []).map(drop)
}

pub fn has_any_term(db: &Db, terms: &[String]) -> Result<bool> {
    let sql =
        "SELECT EXISTS (SELECT 1 FROM search_terms WHERE term IN (SELECT value FROM json_each(?)))";
    db.value(sql, [json!(terms).to_string()])
}

/// No fewer than there are users.
pub fn last_position(db: &Db) -> Result<i64> {
    db.value("SELECT coalesce(max(seq), 0) FROM users", [])
}

/// Which matches a scan gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matches<'a> {
    All,
    /// Those that [`beginning`] and an external id do not find.
    Unindexed,
    /// Those with one of `number_terms`, or with the search as their external id.
    ByNumber,
    Among(&'a [UserId]),
}

/// Users in the order of their arrival, each with its position in that order. With a search, this
/// reads users until it has enough.
pub fn scan(
    db: &Db,
    filter: &UserFilter,
    matches: Matches,
    after: i64,
    limit: u32,
) -> Result<Vec<(i64, User)>> {
    const BY_NUMBER: &str =
        "SELECT user_seq FROM search_terms WHERE term IN (SELECT value FROM json_each(:numbers))";
    // Several statements, because one with optional conditions could use no index.
    let source = match matches {
        Matches::ByNumber => &format!(
            "seq IN ({BY_NUMBER} UNION SELECT seq FROM users WHERE external_id = :text) AND :ids IS NULL"
        ),
        Matches::Among(_) => {
            "seq IN (SELECT seq FROM users WHERE id IN (SELECT unhex(value, '-') FROM json_each(:ids)))"
        }
        _ if filter.role.is_some() => "role = :role AND :ids IS NULL",
        _ => ":ids IS NULL",
    };
    let (columns, text) = (user_columns!(), filter.search.as_deref());
    db.rows(
        &format!(
            "SELECT {columns}, seq FROM users u WHERE {source} AND seq > :after AND (:role IS NULL OR role = :role)
               AND disabled >= :disabled AND (NOT email_verified) >= :unconfirmed
               AND (:required_for IS NULL OR {UNGUARDED})
               AND (:idle IS NULL OR created_at < :idle
                    AND NOT EXISTS (SELECT 1 FROM last_uses WHERE user_seq = u.seq AND at >= :idle)
                    AND NOT EXISTS (SELECT 1 FROM sessions WHERE user_seq = u.seq AND rotated_at >= :idle))
               AND (:recovering IS NULL OR NOT EXISTS
                    (SELECT 1 FROM links WHERE user_id = u.id AND purpose = 'recover' AND expires_at > :recovering))
               AND (:text IS NULL
                    OR (holds(email, name, :folded) OR external_id = :text OR id = :id OR seq IN ({BY_NUMBER}))
                    AND (:all OR NOT begins_with(email, name, :folded) AND external_id IS NOT :text))
             ORDER BY seq LIMIT :limit"
        ),
        named_params! {
            ":role": filter.role,
            ":after": after,
            ":ids": if let Matches::Among(ids) = matches { Some(json!(ids).to_string()) } else { None },
            ":numbers": json!(filter.number_terms).to_string(),
            ":idle": filter.idle_since,
            ":recovering": filter.not_being_recovered_at,
            ":disabled": filter.is_disabled,
            ":unconfirmed": filter.is_unconfirmed,
            ":required_for": filter.has_no_second_factor.as_ref().map(|it| json!(it).to_string()),
            ":text": text,
            ":folded": text.map(search::fold),
            ":id": text.and_then(|text| text.parse::<UserId>().ok()),
            ":all": matches != Matches::Unindexed,
            ":limit": limit,
        },
        |row| Ok((row.get(USER_COLUMN_COUNT)?, users::read(db, row)?)),
    )
}

/// The terms that begin with `folded`, in order from after `start`, each with its user's position.
pub fn beginning(
    db: &Db,
    folded: &str,
    start: (&str, i64),
    limit: u32,
) -> Result<Vec<(String, i64, User)>> {
    db.rows(
        concat!(
            "SELECT ",
            user_columns!(),
            ", term, seq FROM (
                 SELECT email AS term, seq AS user_seq FROM users
                 WHERE email >= ?1 AND email < ?3 AND (email > ?1 OR seq > ?2)
                 UNION ALL
                 SELECT term, user_seq FROM search_terms WHERE (term, user_seq) > (?1, ?2) AND term < ?3
                 ORDER BY 1, 2 LIMIT ?4)
             CROSS JOIN users u ON seq = user_seq ORDER BY term, seq"
        ),
        params![start.0.max(folded), start.1, format!("{folded}{}", char::MAX), limit],
        |row| Ok((row.get(USER_COLUMN_COUNT)?, row.get(USER_COLUMN_COUNT + 1)?, users::read(db, row)?)),
    )
}

pub fn newest(db: &Db, limit: u32) -> Result<Vec<User>> {
    db.rows(
        concat!("SELECT ", user_columns!(), " FROM users u ORDER BY seq DESC LIMIT ?"),
        [limit],
        |row| users::read(db, row),
    )
}
