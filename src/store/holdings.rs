//! What opens an account, and what it may do, for comparing two copies of a database. These
//! queries suit every format, since neither copy need be upgraded yet.

use rusqlite::{Row, params};
use serde_json::Map;

use super::Db;
use crate::domain::{Email, Event, IdentityId, PasskeyId, Role, Timestamp, User, UserId};
use crate::error::{Error, Result};

const SELECT: &str =
    "SELECT id, email, role, disabled, external_id, credential_version, password_hash,
                             sealed_totp_secret IS NOT NULL, * FROM users";

pub struct Holding {
    pub id: UserId,
    pub email: Email,
    pub role: Role,
    pub disabled: bool,
    pub external_id: Option<String>,
    pub credential_version: i64,
    pub password_hash: Option<String>,
    pub has_totp: bool,
    /// The names of those that have a value.
    pub fields: Vec<String>,
}

fn read(row: &Row) -> rusqlite::Result<Holding> {
    // Only format 3 has this column.
    let fields: Option<String> =
        row.as_ref().column_index("fields").map_or(Ok(None), |it| row.get(it))?;
    let fields = fields.and_then(|it| serde_json::from_str::<Map<_, _>>(&it).ok());
    Ok(Holding {
        id: row.get(0)?,
        email: row.get(1)?,
        role: row.get(2)?,
        disabled: row.get(3)?,
        external_id: row.get(4)?,
        credential_version: row.get(5)?,
        password_hash: row.get(6)?,
        has_totp: row.get(7)?,
        fields: fields.into_iter().flatten().map(|(name, _)| name).collect(),
    })
}

pub fn each(db: &Db, visit: impl FnMut(Holding) -> Result<(), Error>) -> Result<()> {
    db.each_row(&format!("{SELECT} ORDER BY seq"), [], read, visit)
}

pub fn of(db: &Db, id: UserId) -> Result<Option<Holding>> {
    db.row(&format!("{SELECT} WHERE id = ?"), [id], read)
}

pub fn passkeys(db: &Db, user: UserId) -> Result<Vec<(PasskeyId, String)>> {
    added_ways(
        db,
        "passkeys",
        "SELECT id, name FROM passkeys WHERE user_id = ? AND site IS NOT NULL",
        user,
    )
}

/// A suspended one counts too.
pub fn has_passkey(db: &Db, user: UserId) -> Result<bool> {
    let sql = "SELECT id, name FROM passkeys WHERE user_id = ?";
    Ok(!added_ways::<PasskeyId>(db, "passkeys", sql, user)?.is_empty())
}

pub fn identities(db: &Db, user: UserId) -> Result<Vec<(IdentityId, String)>> {
    added_ways(db, "identities", "SELECT id, realm FROM identities WHERE user_id = ?", user)
}

/// Format 1 has neither table.
fn added_ways<T: rusqlite::types::FromSql>(
    db: &Db,
    table: &str,
    sql: &str,
    user: UserId,
) -> Result<Vec<(T, String)>> {
    if !has_table(db, table)? {
        return Ok(Vec::new());
    }
    db.rows(sql, [user], |row| Ok((row.get(0)?, row.get(1)?)))
}

pub(super) fn has_table(db: &Db, name: &str) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE name = ?)", [name])
}

pub fn staff(db: &Db) -> Result<Vec<User>> {
    db.rows(
        "SELECT id, email, created_at, name, role, sealed_totp_secret IS NOT NULL, email_verified,
                disabled, external_id
         FROM users WHERE role IN ('ADMIN', 'SELLER')",
        [],
        read_staff,
    )
}

/// Whoever an event after the position `after` shows as staff: as the last of those has them, with
/// the highest role that any shows, and whether they show them both enabled and disabled.
pub fn staff_in_events(db: &Db, after: i64) -> Result<Vec<(User, bool)>> {
    if !has_table(db, "events")? {
        return Ok(Vec::new());
    }
    db.rows(
        "WITH states (who, title, is_off, at) AS (
             SELECT user_id, role, disabled, position FROM events WHERE position > ?1 UNION ALL
             SELECT user_id, update_json ->> '$.previous.role', update_json ->> '$.previous.disabled', position
             FROM events WHERE position > ?1),
         staff (highest, was_switched, last) AS (
             SELECT min(title) FILTER (WHERE title != 'CUSTOMER'), min(is_off) != max(is_off),
                    max(at) FILTER (WHERE title != 'CUSTOMER')
             FROM states GROUP BY who)
         SELECT user_id, email, created_at, name, highest, totp_enabled, email_verified, disabled, external_id,
                was_switched
         FROM staff JOIN events ON position = last ORDER BY position",
        [after],
        |row| Ok((read_staff(row)?, row.get(9)?)),
    )
}

fn read_staff(row: &Row) -> rusqlite::Result<User> {
    Ok(User {
        name: row.get(3)?,
        role: row.get(4)?,
        totp_enabled: row.get(5)?,
        email_verified: row.get(6)?,
        disabled: row.get(7)?,
        external_id: row.get(8)?,
        ..User::new(row.get(0)?, row.get(1)?, row.get(2)?)
    })
}

/// An entry of the log. Those of the shop itself, and of an erased user, have no IP address.
pub struct Entry {
    pub id: i64,
    pub at: Timestamp,
    /// An email, `operator` or an API key. `None` for the user themselves, or a visitor.
    pub actor: Option<String>,
    pub ip: Option<String>,
    /// The user's, at the time.
    pub email: Option<Email>,
}

/// The log's latest entry of this event about `user`.
pub fn latest(db: &Db, user: UserId, event: Event) -> Result<Option<Entry>> {
    db.row(
        "SELECT id, at, CASE WHEN actor NOT IN ('anonymous', ?3) THEN coalesce(actor_email, actor) END, ip, email
         FROM audit WHERE user_id = ?1 AND +event = ?2 ORDER BY id DESC LIMIT 1",
        params![user, event.as_str(), user.to_string()],
        |row| Ok(Entry { id: row.get(0)?, at: row.get(1)?, actor: row.get(2)?, ip: row.get(3)?, email: row.get(4)? }),
    )
}

/// The id of the log's latest entry about `user`, or 0.
pub fn last_entry(db: &Db, user: UserId) -> Result<i64> {
    db.value("SELECT coalesce(max(id), 0) FROM audit WHERE user_id = ?", [user])
}

/// Whether all that the log has about `user` after that entry happened at once: a deletion with
/// this detail, and perhaps its erasure.
pub fn was_only_deleted(db: &Db, user: UserId, after: i64, detail: &str) -> Result<bool> {
    db.value(
        "SELECT coalesce(max(event = 'user_deleted' AND detail IS ?) AND min(at) = max(at), 0)
         FROM audit WHERE user_id = ? AND +id > ?",
        params![detail, user, after],
    )
}

/// Whether the log has this event about `user` after one entry, and earlier than `before`.
pub fn has_between(
    db: &Db,
    user: UserId,
    event: Event,
    after: i64,
    before: Timestamp,
) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM audit
                              WHERE user_id = ? AND +event = ? AND +id > ? AND at < ?)";
    db.value(sql, params![user, event.as_str(), after, before])
}

pub fn erased(db: &Db) -> Result<Vec<UserId>> {
    let sql = "SELECT DISTINCT user_id FROM audit WHERE event = ? AND user_id IS NOT NULL";
    db.rows(sql, [Event::UserErased.as_str()], |row| row.get(0))
}

pub fn email_in_the_log(db: &Db, user: UserId) -> Result<Option<Email>> {
    let sql =
        "SELECT email FROM audit WHERE user_id = ? AND email IS NOT NULL ORDER BY id DESC LIMIT 1";
    db.row(sql, [user], |row| row.get(0))
}

pub fn last_restore(db: &Db) -> Result<Option<Timestamp>> {
    db.value("SELECT max(at) FROM audit WHERE event = ?", [Event::BackupRestored.as_str()])
}
