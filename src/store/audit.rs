use rusqlite::{ToSql, params};

use super::Db;
use crate::domain::{AuditEntry, Client, Email, Event, Timestamp, User, UserRef};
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
        conditions.push(("event = ?", &event));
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
