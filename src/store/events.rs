use rusqlite::{Row, params};

use super::Db;
use super::columns::fields_at;
use crate::domain::{EventData, EventType, Set, Timestamp, Update, User, UserEvent, UserId};
use crate::error::Result;

const ROWS_PER_SLICE: u32 = 500;

/// What [`read`] takes. Other columns may follow.
macro_rules! event_columns {
    () => {
        "position, type, at, user_id, email, name, role, totp_enabled, email_verified, disabled,
         external_id, created_at, update_json, fields"
    };
}
pub(super) use event_columns;

pub(super) const EVENT_COLUMN_COUNT: usize = 14;

pub(super) fn read(db: &Db, row: &Row) -> rusqlite::Result<UserEvent> {
    let (position, timestamp): (i64, Timestamp) = (row.get(0)?, row.get(2)?);
    let user = User {
        name: row.get(5)?,
        role: row.get(6)?,
        totp_enabled: row.get(7)?,
        email_verified: row.get(8)?,
        disabled: row.get(9)?,
        external_id: row.get(10)?,
        fields: fields_at(db, row, 13)?,
        ..User::new(row.get(3)?, row.get(4)?, row.get(11)?)
    };
    Ok(UserEvent {
        position,
        // With the time, it stays unique for a receiver that outlives this shop.
        id: format!("evt_{}_{position}", timestamp.millis()),
        r#type: row.get(1)?,
        timestamp,
        data: EventData {
            phone_number: user.fields.phone().map(str::to_owned),
            user,
            update: row.get::<_, Option<_>>(12)?.unwrap_or_default(),
        },
    })
}

/// Returns the event's position.
pub fn insert(
    db: &Db,
    kind: EventType,
    at: Timestamp,
    user: &User,
    update: Option<&Update>,
) -> Result<i64> {
    db.run(
        "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            kind,
            at,
            user.id,
            user.email,
            user.name,
            user.role,
            user.totp_enabled,
            user.email_verified,
            user.disabled,
            user.external_id,
            user.created_at,
            update,
            user.fields
        ],
    )?;
    Ok(db.last_inserted_row())
}

/// For every user that this transaction has made. One statement, since an import makes thousands.
pub fn insert_for_new_users(db: &Db, at: Timestamp) -> Result<()> {
    db.run(
        "INSERT INTO events
         SELECT NULL, ?, ?, id, email, name, role, sealed_totp_secret IS NOT NULL, email_verified,
                disabled, external_id, created_at, NULL, fields
         FROM new_users CROSS JOIN users USING (seq)",
        params![EventType::Created, at],
    )
    .map(drop)
}

pub fn forget_fields(db: &Db, user: UserId) -> Result<()> {
    let sql = "UPDATE events SET fields = NULL, update_json = json_remove(update_json, '$.previous.fields')
               WHERE user_id = ?";
    db.run(sql, [user]).map(drop)
}

pub fn delete(db: &Db, position: i64) -> Result<()> {
    db.run("DELETE FROM events WHERE position = ?", [position]).map(drop)
}

/// The positions that a cursor may have: from the horizon to the last that was given out.
pub fn span(db: &Db) -> Result<(i64, i64)> {
    let sql =
        "SELECT position, coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'events'), 0)
               FROM event_horizon";
    Ok(db.row(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?.unwrap_or_default())
}

/// Oldest first.
pub fn page(
    db: &Db,
    types: &Set<EventType>,
    after: i64,
    up_to: i64,
    limit: u32,
) -> Result<Vec<UserEvent>> {
    db.rows(
        concat!(
            "SELECT ",
            event_columns!(),
            " FROM events WHERE position > ? AND position <= ? AND instr(?, type) ORDER BY position LIMIT ?"
        ),
        params![after, up_to, types, limit],
        |row| read(db, row),
    )
}

/// How many of `types` follow the position `after`, and the time of the oldest.
pub fn count_after(
    db: &Db,
    types: &Set<EventType>,
    after: i64,
) -> Result<(u32, Option<Timestamp>)> {
    let sql = "SELECT count(*), min(at) FROM events WHERE position > ? AND instr(?, type)";
    Ok(db
        .row(sql, params![after, types], |row| Ok((row.get(0)?, row.get(1)?)))?
        .unwrap_or_default())
}

/// The last of the events up to the time `cutoff` that open the list. One that follows a young one
/// is young too, whatever a clock running behind wrote on it.
pub fn last_old(db: &Db, cutoff: Timestamp, now: Timestamp) -> Result<Option<i64>> {
    db.value(
        "SELECT max(position) FROM events WHERE at <= ?1 AND position < coalesce(
             (SELECT position FROM events WHERE at > ?1 AND at <= ?2 ORDER BY position LIMIT 1), ?3)",
        params![cutoff, now + Timestamp::CLOCK_SLACK, i64::MAX],
    )
}

/// Deletes some of the events up to `last`, and returns how many.
pub fn prune_slice(db: &Db, last: i64) -> Result<usize> {
    db.run("UPDATE event_horizon SET position = ?1 WHERE position < ?1", [last])?;
    db.run(
        "DELETE FROM events WHERE position IN
         (SELECT position FROM events WHERE position <= ? ORDER BY position LIMIT ?)",
        params![last, ROWS_PER_SLICE],
    )
}

/// For a database that has gone back in time. Positions leap past any that were given out since,
/// and every earlier cursor expires.
pub fn start_afresh(db: &Db, now: Timestamp) -> Result<()> {
    let position = (span(db)?.1 + 1).max(now.millis().saturating_mul(1000));
    db.run("DELETE FROM sqlite_sequence WHERE name = 'events'", [])?;
    db.run("INSERT INTO sqlite_sequence VALUES ('events', ?)", [position])?;
    db.run("UPDATE event_horizon SET position = ?", [position]).map(drop)
}
