use rusqlite::{ToSql, params};

use super::Db;
use crate::domain::{AuditEntry, Client, Email, Event, Timestamp, User, UserId, UserRef};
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

/// The deleted users who had this email at the end, newest first.
pub fn deleted_with(db: &Db, email: &Email) -> Result<Vec<UserId>> {
    let sql = "SELECT user_id FROM audit INDEXED BY audit_of_deleted WHERE event = 'user_deleted' AND email = ? ORDER BY id DESC";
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
                         (SELECT email FROM audit WHERE user_id = ?1 ORDER BY id DESC LIMIT 1))",
        [user],
    )
}

pub fn names(db: &Db, user: UserId) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM audit WHERE user_id = ?)", [user])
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

/// The id after the last entry from before `time`. Ids rise with time, so halving finds it.
pub fn first_from(db: &Db, time: Timestamp) -> Result<i64> {
    let (mut low, mut high) =
        (0, db.value::<i64>("SELECT coalesce(max(id), 0) + 1 FROM audit", [])?);
    while low < high {
        let middle = low.midpoint(high);
        let at =
            db.row("SELECT at FROM audit WHERE id >= ? ORDER BY id LIMIT 1", [middle], |row| {
                row.get::<_, Timestamp>(0)
            })?;
        (low, high) =
            if at.is_some_and(|at| at < time) { (middle + 1, high) } else { (low, middle) };
    }
    Ok(low)
}

#[derive(Clone, Default)]
pub struct AuditFilter {
    pub user: Option<UserRef>,
    pub event: Option<Event>,
    pub since: Option<Timestamp>,
}

/// Where a page starts, by entry id, and which way it runs.
#[derive(Clone, Copy)]
pub enum Span {
    Before(i64),
    After(i64),
}

pub fn page(db: &Db, filter: &AuditFilter, span: Span, limit: u32) -> Result<Vec<AuditEntry>> {
    let event = filter.event.map(Event::as_str);
    let (start, id, order) = match &span {
        Span::Before(id) => ("id < ?", id, "DESC"),
        Span::After(id) => ("id > ?", id, "ASC"),
    };
    let mut conditions: Vec<(&str, &dyn ToSql)> = vec![(start, id)];
    match &filter.user {
        Some(UserRef::Id(id)) => conditions.push(("user_id = ?", id)),
        Some(UserRef::Email(email)) => conditions.push(("email = ?", email)),
        None => {}
    }
    if event.is_some() {
        // The plus leaves the search to the user's index, which has far fewer entries.
        let is_by_id = matches!(filter.user, Some(UserRef::Id(_)));
        conditions.push((if is_by_id { "+event = ?" } else { "event = ?" }, &event));
    }
    if let Some(since) = &filter.since {
        conditions.push(("at >= ?", since));
    }
    let (conditions, mut values): (Vec<_>, Vec<_>) = conditions.into_iter().unzip();
    values.push(&limit);
    let sql = format!(
        "SELECT id, at, event, actor, actor_email, user_id, email, ip, user_agent, detail
         FROM audit WHERE {} ORDER BY id {order} LIMIT ?",
        conditions.join(" AND ")
    );
    db.rows(&sql, values.as_slice(), |row| {
        Ok(AuditEntry {
            id: row.get(0)?,
            at: row.get(1)?,
            event: row.get(2)?,
            actor: row.get(3)?,
            actor_email: row.get(4)?,
            user_id: row.get(5)?,
            email: row.get(6)?,
            ip: row.get(7)?,
            user_agent: row.get(8)?,
            detail: row.get(9)?,
        })
    })
}

/// When the newest entry was written.
pub fn last_time(db: &Db) -> Result<Option<Timestamp>> {
    db.row("SELECT at FROM audit ORDER BY id DESC LIMIT 1", [], |row| row.get(0))
}
