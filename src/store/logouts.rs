//! Sign-ins to clients that want to hear of their end. A row is due from that moment on.

use std::time::Duration;

use rusqlite::{Params, params};

use super::{Db, holdings};
use crate::domain::{ClientId, Delegation, Method, Methods, Role, SessionId, Timestamp, UserId};
use crate::error::{Error, Result};

pub struct Logout {
    pub id: i64,
    pub user: UserId,
    /// `None` for all that the user has at that client.
    pub session: Option<SessionId>,
    pub tries: u32,
    pub first_tried_at: Option<Timestamp>,
}

/// Keeps how and when the user signed in, so that stricter settings still reach a sign-in whose
/// session is gone.
pub fn expect(
    db: &Db,
    user: UserId,
    session: SessionId,
    of: &Delegation,
    (methods, signed_in_at): (Methods, Timestamp),
    latest: Timestamp,
) -> Result<()> {
    db.run(
        "INSERT INTO logouts (client_id, user_id, session_id, parent_id, due_at, methods, signed_in_at)
         VALUES (?, ?, ?, ?, ?, ?, ?)",
        params![of.client, user, session, of.parent, latest, methods, signed_in_at],
    )
    .map(drop)
}

/// Bounds a user's rows at one client. Of the sign-ins whose sessions are gone, all but the newest
/// `kept` end. Of those that wait to be told, all but the newest `kept` become one row.
pub fn bound(db: &Db, user: UserId, client: ClientId, kept: u32, now: Timestamp) -> Result<()> {
    const HAS_ENDED: &str = "(due_at <= ?1 OR tries)";
    let oldest = |condition: &str| {
        format!(
            "id IN (SELECT id FROM logouts l WHERE user_id = ?2 AND client_id = ?3 AND {condition}
                    ORDER BY id DESC LIMIT -1 OFFSET ?4)"
        )
    };
    let values = params![now, user, client, kept];
    let is_gone = "NOT EXISTS (SELECT 1 FROM sessions s WHERE s.id = l.session_id)";
    end_where(db, &oldest(&format!("NOT {HAS_ENDED} AND {is_gone}")), values)?;
    if db.run(&format!("DELETE FROM logouts WHERE {}", oldest(HAS_ENDED)), values)? > 0 {
        let sql = "INSERT INTO logouts (client_id, user_id, parent_id, due_at) VALUES (?, ?, zeroblob(16), ?)";
        db.run(
            "DELETE FROM logouts WHERE client_id = ? AND user_id = ? AND session_id IS NULL",
            params![client, user],
        )?;
        db.run(sql, params![client, user, now])?;
    }
    Ok(())
}

/// The browser's session from which a sign-in came, unless its client has been told of its end.
pub fn parent_of(db: &Db, user: UserId, session: SessionId) -> Result<Option<SessionId>> {
    let sql = "SELECT parent_id FROM logouts WHERE user_id = ? AND session_id = ?";
    db.row(sql, params![user, session], |row| row.get(0))
}

/// The first parameter is the present time.
pub(super) fn end_where(db: &Db, condition: &str, params: impl Params) -> Result<()> {
    db.run(&format!("UPDATE logouts SET due_at = ?1 WHERE due_at > ?1 AND {condition}"), params)
        .map(drop)
}

/// Of users in `role` who have no TOTP, unless they came by a passkey.
pub fn end_unguarded(db: &Db, role: Role, now: Timestamp) -> Result<()> {
    let unguarded = "NOT tries AND NOT methods & ?3
        AND EXISTS (SELECT 1 FROM users u WHERE u.id = user_id AND role = ?2 AND sealed_totp_secret IS NULL)";
    end_where(db, unguarded, params![now, role, Methods::from(Method::Passkey)])
}

pub fn shorten(db: &Db, role: Role, session_max: Duration) -> Result<()> {
    db.run(
        "UPDATE logouts SET due_at = signed_in_at + ?2 WHERE NOT tries AND due_at > signed_in_at + ?2
         AND EXISTS (SELECT 1 FROM users u WHERE u.id = user_id AND role = ?1)",
        params![role, (Timestamp::from_millis(0) + session_max).millis()],
    )
    .map(drop)
}

pub(super) fn pass_on(db: &Db, from: SessionId, to: SessionId, user: UserId) -> Result<()> {
    let sql = "UPDATE logouts SET parent_id = ? WHERE parent_id = ? AND user_id = ?";
    db.run(sql, params![to, from, user]).map(drop)
}

/// The latest first, so that a backlog does not hold up someone who has just signed out.
pub fn due(db: &Db, client: ClientId, now: Timestamp, limit: u32) -> Result<Vec<Logout>> {
    db.rows(
        "SELECT id, user_id, session_id, tries, tried_at FROM logouts WHERE client_id = ? AND due_at <= ?
         ORDER BY due_at DESC LIMIT ?",
        params![client, now, limit],
        |row| {
            Ok(Logout {
                id: row.get(0)?,
                user: row.get(1)?,
                session: row.get(2)?,
                tries: row.get(3)?,
                first_tried_at: row.get(4)?,
            })
        },
    )
}

/// Those that have ended, and that the client has yet to take.
pub fn count_waiting(db: &Db, client: ClientId, now: Timestamp) -> Result<u32> {
    let sql = "SELECT count(*) FROM logouts WHERE client_id = ? AND (due_at <= ? OR tries)";
    db.value(sql, params![client, now])
}

/// One that is due still goes behind all others, in case it is what breaks the receiver.
pub fn put_off(db: &Db, id: i64, now: Timestamp, until: Timestamp) -> Result<()> {
    db.run(
        "UPDATE logouts SET tries = tries + 1, tried_at = coalesce(tried_at, ?1),
             due_at = iif(?2 > ?1, ?2, (SELECT min(due_at) - 1 FROM logouts l WHERE l.client_id = logouts.client_id))
         WHERE id = ?3",
        params![now, until, id],
    )
    .map(drop)
}

pub fn expect_again(db: &Db, id: i64, latest: Timestamp) -> Result<()> {
    let sql = "UPDATE logouts SET tries = 0, tried_at = NULL, due_at = ? WHERE id = ?";
    db.run(sql, params![latest, id]).map(drop)
}

pub fn retry_all(db: &Db, client: ClientId, now: Timestamp) -> Result<()> {
    end_where(db, "client_id = ?2 AND tries", params![now, client])
}

pub fn delete(db: &Db, id: i64) -> Result<()> {
    db.run("DELETE FROM logouts WHERE id = ?", [id]).map(drop)
}

pub fn delete_all(db: &Db, client: ClientId) -> Result<()> {
    db.run("DELETE FROM logouts WHERE client_id = ?", [client]).map(drop)
}

/// Into a restored database, which does not know the sign-ins since its backup. Each is due at once.
pub fn carry_over(from: &Db, to: &Db, now: Timestamp) -> Result<()> {
    type Row = (ClientId, UserId, Option<SessionId>);
    if !holdings::has_table(from, "logouts")? {
        return Ok(());
    }
    from.each_row(
        "SELECT client_id, user_id, session_id FROM logouts",
        [],
        |row| row.try_into(),
        |(client, user, session): Row| -> Result<(), Error> {
            to.run(
                "INSERT INTO logouts (client_id, user_id, session_id, parent_id, due_at)
                 SELECT id, ?2, ?3, zeroblob(16), ?4 FROM clients WHERE id = ?1 AND backchannel_logout NOT NULL
                   AND NOT EXISTS (SELECT 1 FROM logouts WHERE user_id = ?2 AND client_id = ?1 AND session_id IS ?3)",
                params![client, user, session, now],
            )
            .map(drop)
        },
    )
}
