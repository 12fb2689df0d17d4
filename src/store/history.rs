//! What the security log remembers of who had an email, and of what an admin did.

use rusqlite::params;

use super::Db;
use crate::domain::{Email, Role, Timestamp, UserId};
use crate::error::Result;

const MOST_EMAILS: u32 = 20;
/// Events by which an account may have come into other hands.
const HANDOVERS: &str = "('user_created', 'user_invited', 'registered', 'role_changed', 'email_changed', 'email_verified',
                          'totp_disabled', 'passkey_removed', 'user_enabled', 'user_recovered')";

/// The emails that the account has left since `since`, oldest first. An erased one is `None`.
pub fn emails_left(db: &Db, user: UserId, since: Timestamp) -> Result<Vec<Option<Email>>> {
    db.rows(
        "SELECT iif(event = 'email_changed', email, substr(detail, 6)) FROM audit
         WHERE user_id = ? AND +event IN ('email_changed', 'email_change_undone') AND at >= ?
         GROUP BY 1 ORDER BY min(id) LIMIT ?",
        params![user, since, MOST_EMAILS],
        |row| row.get(0),
    )
}

/// The accounts that have left `email` since `since`, each with the email that it has now.
pub fn who_left(db: &Db, email: &Email, since: Timestamp) -> Result<Vec<(UserId, Email)>> {
    db.rows(
        "SELECT id, email FROM users WHERE email != ?1 AND id IN (
             SELECT user_id FROM audit WHERE event IN ('email_changed', 'email_change_undone') AND at >= ?2
             AND iif(event = 'email_changed', email, substr(detail, 6)) = ?1)
         ORDER BY role = 'CUSTOMER', seq LIMIT ?3",
        params![email, since, MOST_EMAILS],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Where `admin` may have left someone a way in since `since`: the accounts that they changed, and
/// all staff that anyone but the operator made or changed, as he may have acted through another admin. Staff come first.
pub fn suspects(
    db: &Db,
    admin: UserId,
    since: Timestamp,
    limit: u32,
) -> Result<Vec<(Email, Role)>> {
    db.rows(
        &format!(
            "SELECT email, role FROM users WHERE id != ?2 AND id IN (
                 SELECT user_id FROM audit WHERE actor = ?1 AND actor_email IS NOT NULL AND actor_email IS NOT email
                 AND at >= ?3 AND +event IN {HANDOVERS}
                 UNION SELECT user_id FROM users u JOIN audit a ON a.user_id = u.id
                 WHERE role IN ('ADMIN', 'SELLER') AND at >= ?3 AND actor != 'operator' AND +event IN {HANDOVERS})
             ORDER BY role != 'ADMIN', role != 'SELLER', seq DESC LIMIT ?4"
        ),
        params![admin.to_string(), admin, since, limit],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}
