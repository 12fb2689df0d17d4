//! Ending sessions, and the list of those that were ended early.

use rusqlite::{Params, params};

use super::{Db, logouts};
use crate::domain::{ClientId, Role, SessionId, Set, Timestamp, UserId};
use crate::error::Result;

/// Which of a user's sessions to end.
#[derive(Clone, Copy)]
pub enum Ending {
    All,
    /// Or the one that has replaced it, with the sessions that they gave to clients.
    Only(SessionId),
    /// The same, but for those that were given for offline use.
    LoggedOut(SessionId),
    /// This one and nothing else.
    Replaced(SessionId),
    AllBut(SessionId),
    /// Among those of this client, or of none.
    AllButNewest(u32, Option<ClientId>),
}

/// Returns how many live sessions ended.
pub fn end(db: &Db, user: UserId, which: Ending, now: Timestamp) -> Result<usize> {
    const OWNED: &str = "user_seq = (SELECT seq FROM users WHERE id = ?2)";
    tell_clients(db, user, which, now)?;
    match which {
        Ending::All => end_where(db, OWNED, params![now, user]),
        Ending::Only(id) | Ending::LoggedOut(id) => {
            let family = format!(
                "{OWNED} AND (id BETWEEN ?3 AND ?4
                              OR parent_id BETWEEN ?3 AND ?4 AND NOT (?5 AND instr(scopes, 'offline_access')))"
            );
            let ([first, last], spares_offline) =
                (id.line(), matches!(which, Ending::LoggedOut(_)));
            end_where(db, &family, params![now, user, first, last, spares_offline])
        }
        Ending::Replaced(id) => {
            end_where(db, &format!("{OWNED} AND id = ?3"), params![now, user, id])
        }
        Ending::AllBut(id) => {
            end_where(db, &format!("{OWNED} AND id != ?3"), params![now, user, id])
        }
        Ending::AllButNewest(kept, client) => {
            let oldest = format!(
                "seq IN (SELECT seq FROM sessions WHERE {OWNED} AND expires_at > ?1 AND client_id IS ?4
                         ORDER BY seq DESC LIMIT -1 OFFSET ?3)"
            );
            end_where(db, &oldest, params![now, user, kept, client])
        }
    }
}

/// Also of sign-ins whose sessions have no row any more.
fn tell_clients(db: &Db, user: UserId, which: Ending, now: Timestamp) -> Result<()> {
    let of_line = |condition, id: SessionId| {
        let [first, last] = id.line();
        logouts::end_where(
            db,
            &format!("user_id = ?2 AND {condition}"),
            params![now, user, first, last],
        )
    };
    match which {
        Ending::All => logouts::end_where(db, "user_id = ?2", params![now, user]),
        Ending::Only(id) | Ending::LoggedOut(id) => {
            of_line("(session_id BETWEEN ?3 AND ?4 OR parent_id BETWEEN ?3 AND ?4)", id)
        }
        Ending::AllBut(id) => of_line("session_id NOT BETWEEN ?3 AND ?4", id),
        // Its successor goes on, and so do the clients of a browser that is pushed out.
        Ending::Replaced(_) | Ending::AllButNewest(..) => Ok(()),
    }
}

pub fn end_everyones(db: &Db, now: Timestamp) -> Result<usize> {
    logouts::end_where(db, "TRUE", params![now])?;
    end_where(db, "TRUE", params![now])
}

/// Of the users whose role is not among `spared`.
pub fn end_clients(
    db: &Db,
    client: ClientId,
    spared: Option<&Set<Role>>,
    now: Timestamp,
) -> Result<usize> {
    let spared = spared.map(ToString::to_string).unwrap_or_default();
    let values = params![now, client, spared];
    let is_spared =
        |whose| format!("EXISTS (SELECT 1 FROM users u WHERE {whose} AND instr(?3, role))");
    logouts::end_where(
        db,
        &format!("client_id = ?2 AND NOT {}", is_spared("u.id = user_id")),
        values,
    )?;
    end_where(db, &format!("client_id = ?2 AND NOT {}", is_spared("u.seq = user_seq")), values)
}

/// The first parameter is the present time.
fn end_where(db: &Db, condition: &str, params: impl Params + Copy) -> Result<usize> {
    db.run(
        &format!(
            "INSERT INTO revocations SELECT id, access_expires_at FROM sessions
             WHERE {condition} AND access_expires_at > ?1"
        ),
        params,
    )?;
    let live =
        db.run(&format!("DELETE FROM sessions WHERE {condition} AND expires_at > ?1"), params)?;
    db.run(&format!("DELETE FROM sessions WHERE {condition} AND expires_at <= ?1"), params)?;
    Ok(live)
}

pub fn revoked(db: &Db, now: Timestamp) -> Result<Vec<SessionId>> {
    db.rows(
        "SELECT session_id FROM revocations WHERE expires_at > ? ORDER BY rowid",
        [now],
        |row| row.get(0),
    )
}
