use rusqlite::params;

use super::Db;
use crate::domain::{Client, Email, Event, Timestamp, User, UserId};
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct NewEntry<'a> {
    pub at: Timestamp,
    pub event: Event,
    pub actor: &'a str,
    pub actor_email: Option<&'a Email>,
    pub user: Option<&'a User>,
    pub client: &'a Client,
    pub detail: Option<&'a str>,
}

/// Returns the entry's id.
pub fn insert(db: &Db, entry: &NewEntry) -> Result<i64> {
    db.run(
        "INSERT INTO audit (at, event, actor, actor_email, user_id, email, ip, user_agent, detail)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            entry.at,
            entry.event.as_str(),
            entry.actor,
            entry.actor_email,
            entry.user.map(|user| user.id),
            entry.user.map(|user| &user.email),
            entry.client.ip_text(),
            entry.client.user_agent,
            entry.detail,
        ],
    )?;
    Ok(db.last_inserted_row())
}

pub fn set_detail(db: &Db, id: i64, detail: &str) -> Result<()> {
    db.run("UPDATE audit SET detail = ? WHERE id = ?", params![detail, id]).map(drop)
}

/// The id of the first entry whose time is after `start` and up to `end`.
pub fn first_between(db: &Db, start: Timestamp, end: Timestamp) -> Result<Option<i64>> {
    let sql = "SELECT id FROM audit WHERE at > ? AND at <= ? ORDER BY id LIMIT 1";
    db.row(sql, [start, end], |row| row.get(0))
}

/// The deleted users who had this email at the end, newest first. The events may be kept for
/// longer than the log.
pub fn deleted_with(db: &Db, email: &Email) -> Result<Vec<UserId>> {
    let sql = "SELECT user_id FROM (
            SELECT user_id, at, id FROM audit INDEXED BY audit_of_deleted WHERE event = 'user_deleted' AND email = ?1
            UNION ALL SELECT user_id, at, 0 FROM events WHERE type = 'user.deleted' AND email = ?1)
        GROUP BY user_id ORDER BY max(at) DESC, max(id) DESC";
    db.rows(sql, [email], |row| row.get(0))
}

/// The id that the last invitation to this email was for.
pub fn invited_with(db: &Db, email: &Email) -> Result<Option<UserId>> {
    let sql = "SELECT user_id FROM audit WHERE event = 'user_invited' AND email = ? ORDER BY id DESC LIMIT 1";
    db.row(sql, [email], |row| row.get(0))
}

/// Of a user who may have been deleted.
pub fn last_email(db: &Db, user: UserId) -> Result<Option<Email>> {
    db.value(
        "SELECT coalesce((SELECT email FROM users WHERE id = ?1),
                         (SELECT email FROM audit WHERE user_id = ?1 ORDER BY id DESC LIMIT 1),
                         (SELECT email FROM events WHERE user_id = ?1 ORDER BY position DESC LIMIT 1))",
        [user],
    )
}

pub fn names(db: &Db, user: UserId) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM audit WHERE user_id = ?1 UNION ALL SELECT 1 FROM events WHERE user_id = ?1)", [user])
}

/// Whether the log gives the user that role, or shows them acting on others, as only an admin can.
pub fn shows_as_admin(db: &Db, user: UserId) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM audit WHERE actor = ?1 AND actor_email IS NOT NULL AND actor_email IS NOT email AND +user_id != ?2)
             OR EXISTS (SELECT 1 FROM audit WHERE user_id = ?2 AND +event IN ('user_created', 'user_invited', 'role_changed')
                        AND instr(detail, 'ADMIN'))",
        params![user.to_string(), user],
    )
}

/// When the newest entry of any other event was written.
pub fn last_time_besides(db: &Db, event: Event) -> Result<Option<Timestamp>> {
    let sql = "SELECT at FROM audit WHERE +event != ? ORDER BY id DESC LIMIT 1";
    db.row(sql, [event.as_str()], |row| row.get(0))
}

/// When anyone but the operator last caused an entry.
pub fn last_request(db: &Db) -> Result<Option<Timestamp>> {
    let sql = "SELECT at FROM audit WHERE +actor != 'operator' ORDER BY id DESC LIMIT 1";
    db.row(sql, [], |row| row.get(0))
}

pub fn last_backup(db: &Db) -> Result<Option<Timestamp>> {
    let sql = "SELECT at FROM audit WHERE event = ? ORDER BY id DESC LIMIT 1";
    db.row(sql, [Event::BackupWritten.as_str()], |row| row.get(0))
}
