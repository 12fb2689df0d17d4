//! What the security log remembers of who had an email, and of what an admin did.

use rusqlite::params;

use super::Db;
use crate::domain::{Email, Role, Timestamp, UserId};
use crate::error::Result;

/// The first email that the account has left since `since`.
pub fn first_email_left(db: &Db, user: UserId, since: Timestamp) -> Result<Option<Email>> {
    db.row(
        "SELECT email FROM audit WHERE user_id = ? AND +event = 'email_changed' AND at >= ?
         AND email IS NOT NULL ORDER BY id LIMIT 1",
        params![user, since],
        |row| row.get(0),
    )
}

pub fn has_left(db: &Db, user: UserId, email: &Email) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM audit WHERE user_id = ? AND +event = 'email_changed' AND email = ?)";
    db.value(sql, params![user, email])
}

/// The first account to have left `email` since `since`, with the email that it has now.
pub fn who_left(db: &Db, email: &Email, since: Timestamp) -> Result<Option<(UserId, Email)>> {
    db.row(
        "SELECT u.id, u.email FROM audit a JOIN users u ON u.id = a.user_id
         WHERE event = 'email_changed' AND a.email = ?1 AND at >= ?2 AND u.email != ?1 ORDER BY a.id LIMIT 1",
        params![email, since],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Where `admin` may have left someone a way in since `since`: the accounts that they changed, and
/// all new staff but the operator's own, as one invited admin can make another. Staff come first.
pub fn suspects(
    db: &Db,
    admin: UserId,
    since: Timestamp,
    limit: u32,
) -> Result<Vec<(Email, Role)>> {
    db.rows(
        "SELECT email, role FROM users WHERE id != ?2 AND id IN (
             SELECT user_id FROM audit WHERE actor = ?1 AND actor_email IS NOT NULL AND actor_email IS NOT email AND at >= ?3
             AND +event IN ('user_created', 'user_invited', 'role_changed', 'email_changed', 'email_verified',
                            'totp_disabled', 'passkey_removed', 'user_enabled', 'user_recovered')
             UNION SELECT user_id FROM users u JOIN audit a ON a.user_id = u.id
             WHERE role IN ('ADMIN', 'SELLER') AND at >= ?3 AND actor != 'operator'
             AND +event IN ('registered', 'user_created', 'role_changed', 'user_recovered'))
         ORDER BY role != 'ADMIN', role != 'SELLER', seq DESC LIMIT ?4",
        params![admin.to_string(), admin, since, limit],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}
