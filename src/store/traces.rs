//! Which emails, places and other accounts lead to one person.

use rusqlite::params;
use serde_json::json;

use super::Db;
use super::personal::LINK_EVENTS;
use crate::domain::{BY_LINK_ALONE, Client, Email, Timestamp, UserId};
use crate::error::Result;

/// In the detail of the log's entry for a takeover.
pub const TAKEN_OVER: &str = "the earlier credentials are void";
/// The emails that the log shows to have been confirmed, or given by the shop.
const CONFIRMED: &str = "SELECT iif(event = 'email_changed', substr(detail, 4), email) AS email FROM audit
    WHERE +event IN ('user_created', 'user_invited', 'email_verified', 'password_reset', 'email_changed')";

/// The emails that the user has had or asked for, unless they are someone else's now. Anyone can
/// type an email, so one that the user never confirmed is its invitee's, or that of the account
/// which has a link to it.
pub fn emails_of(db: &Db, id: UserId, now: Timestamp) -> Result<Vec<Email>> {
    db.rows(
        &format!("WITH confirmed (email) AS (SELECT email FROM users WHERE id = ?1 AND ownership = 0 UNION {CONFIRMED} AND user_id = ?1)
         SELECT email FROM (SELECT email FROM users WHERE id = ?1 UNION SELECT email FROM audit WHERE user_id = ?1
                            UNION SELECT email FROM events WHERE user_id = ?1
                            UNION SELECT email FROM link_trails WHERE user_id = ?1) theirs
         WHERE email IS NOT NULL AND NOT EXISTS (SELECT 1 FROM users u WHERE u.email = theirs.email AND id != ?1)
           AND (EXISTS (SELECT 1 FROM confirmed c WHERE c.email = theirs.email)
                OR NOT EXISTS (SELECT 1 FROM invitations i WHERE i.email = theirs.email AND id != ?1
                                     UNION ALL SELECT 1 FROM links l WHERE l.email = theirs.email AND user_id != ?1 AND expires_at > ?2))"),
        params![id, now],
        |row| row.get(0),
    )
}

/// The log's entry for when the inbox's owner took the account, and its time. What came before may
/// be a stranger's.
pub fn takeover(db: &Db, id: UserId) -> Result<(i64, Timestamp)> {
    let sql = "SELECT id, at FROM audit WHERE user_id = ? AND +event IN ('password_reset', 'email_verified', 'user_recovered')
               AND instr(detail, ?) ORDER BY id DESC LIMIT 1";
    let found = db.row(sql, params![id, TAKEN_OVER], |row| Ok((row.get(0)?, row.get(1)?)))?;
    Ok(found.unwrap_or((0, Timestamp::START)))
}

/// Where the user has been signed in from, from that entry of the log on.
pub fn homes_of(db: &Db, id: UserId, first_entry: i64) -> Result<Vec<String>> {
    db.rows(
        &format!(
            "SELECT ip FROM (
                 SELECT ip FROM audit WHERE user_id = ?1 AND actor = ?2 AND +event NOT IN {LINK_EVENTS} AND +id >= ?3
                 UNION SELECT ip FROM audit WHERE actor = ?2 AND actor_email IS NOT NULL AND actor_email IS NOT email AND +id >= ?3
                 UNION SELECT network FROM known_networks WHERE user_id = ?1
                 UNION SELECT ip FROM sessions WHERE user_seq = (SELECT seq FROM users WHERE id = ?1))
             WHERE ip IS NOT NULL"
        ),
        params![id, id.to_string(), first_entry],
        |row| row.get(0),
    )
}

/// Those, and where anyone has tried to sign in as the user, each with its network.
pub fn places_of(db: &Db, id: UserId) -> Result<Vec<String>> {
    let tried = db.rows(
        "SELECT DISTINCT ip FROM audit WHERE user_id = ? AND actor IN (?, 'anonymous') AND ip IS NOT NULL",
        params![id, id.to_string()],
        |row| row.get(0),
    )?;
    let places = [homes_of(db, id, 0)?, tried].concat();
    let network =
        |ip: &String| Some(Client { ip: Some(ip.parse().ok()?), ..Client::default() }.network());
    Ok(places.iter().filter_map(network).chain(places.clone()).collect())
}

/// The other accounts that lost one of `emails` to its owner, or left it unconfirmed after someone
/// had typed it: in registering with a password, or at the shop.
pub fn squatters_on(db: &Db, emails: &[Email], owners: &[UserId]) -> Result<Vec<UserId>> {
    db.rows(
        "SELECT DISTINCT user_id FROM audit a WHERE event IN ('email_released', 'email_change_undone', 'email_changed')
         AND user_id NOT IN (SELECT unhex(value, '-') FROM json_each(?2))
           AND iif(event = 'email_change_undone', substr(detail, 6), email) IN (SELECT value FROM json_each(?1))
         AND (event != 'email_changed' OR (
             SELECT max(event = 'registered' AND detail IS NULL AND email = a.email
                        OR event = 'email_changed' AND detail = 'to ' || a.email AND actor_email IS NOT email)
                AND NOT max(event IN ('user_created', 'email_verified', 'password_reset') AND email = a.email
                             AND detail IS NOT ?3 AND NOT instr(coalesce(detail, ''), ?4))
             FROM audit WHERE user_id = a.user_id))",
        params![json!(emails).to_string(), json!(owners).to_string(), BY_LINK_ALONE, TAKEN_OVER],
        |row| row.get(0),
    )
}

/// Each other account that has left one of `emails`, asked for it or been invited with it, and that email.
pub fn shared_with_others(
    db: &Db,
    emails: &[Email],
    owners: &[UserId],
) -> Result<Vec<(UserId, Email)>> {
    db.rows(
        "WITH others AS MATERIALIZED (
             SELECT user_id, email, detail FROM audit WHERE user_id NOT IN (SELECT unhex(value, '-') FROM json_each(?2))
             AND event IN ('email_released', 'email_change_requested', 'email_changed', 'email_change_undone', 'user_invited'))
         SELECT * FROM (SELECT user_id, email FROM others UNION SELECT user_id, substr(detail, instr(detail, ' ') + 1) FROM others)
         WHERE email IN (SELECT value FROM json_each(?1))",
        [json!(emails), json!(owners)].map(|it| it.to_string()),
        |row| row.try_into(),
    )
}
