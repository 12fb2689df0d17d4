//! What the security log remembers of who had an email, who came to an account, and what an admin did.

use rusqlite::params;

use super::Db;
use crate::domain::{Email, Role, Timestamp, UserId};
use crate::error::Result;

pub const MOST_NAMED: u32 = 20;
/// One more than is named shows whether any are left out.
const MOST_READ: u32 = MOST_NAMED + 1;
/// Events by which an account may have come into other hands.
const HANDOVERS: &str = "('user_created', 'user_invited', 'registered', 'role_changed', 'email_changed', 'email_verified',
                          'totp_disabled', 'passkey_removed', 'user_enabled', 'user_recovered')";

/// An admin's doings that leave nothing behind.
const HARMLESS: &str =
    "('data_downloaded', 'user_unlocked', 'sessions_revoked', 'password_reset_requested')";

/// The emails that the account has left since `since`, oldest first. An erased one is `None`.
pub fn emails_left(db: &Db, user: UserId, since: Timestamp) -> Result<Vec<Option<Email>>> {
    db.rows(
        "SELECT iif(event = 'email_changed', email, substr(detail, 6)) FROM audit
         WHERE user_id = ? AND +event IN ('email_changed', 'email_change_undone') AND at >= ?
         GROUP BY 1 ORDER BY min(id) LIMIT ?",
        params![user, since, MOST_READ],
        |row| row.get(0),
    )
}

/// The accounts that have left `email` since `since`, each with the email that it has now. Staff
/// come first, then whoever left first: a thief can make decoys only afterwards.
pub fn who_left(db: &Db, email: &Email, since: Timestamp) -> Result<Vec<(UserId, Email)>> {
    db.rows(
        "SELECT u.id, u.email FROM audit a JOIN users u ON u.id = a.user_id
         WHERE event IN ('email_changed', 'email_change_undone') AND at >= ?2 AND u.email != ?1
           AND iif(event = 'email_changed', a.email, substr(detail, 6)) = ?1
         GROUP BY u.id ORDER BY u.role = 'CUSTOMER', min(a.id) LIMIT ?3",
        params![email, since, MOST_READ],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// Whether an account that nobody registered has left `email`. Anyone can register one, and leave it.
pub fn was_left_by_a_given_account(db: &Db, email: &Email) -> Result<bool> {
    db.value(
        "SELECT EXISTS (SELECT 1 FROM audit a INDEXED BY audit_of_other_emails JOIN users u ON u.id = a.user_id
         WHERE event IN ('email_changed', 'email_change_undone', 'email_released', 'user_deleted', 'user_invited')
         AND CASE event WHEN 'email_change_undone' THEN substr(detail, 6) ELSE a.email END = ?
         AND +event IN ('email_changed', 'email_released')
         AND NOT EXISTS (SELECT 1 FROM audit WHERE user_id = u.id AND +event = 'registered'))",
        [email],
    )
}

/// Where `admin` may have left someone a way in since `since`: the accounts that they changed, and
/// all staff that anyone but the operator made or changed, as he may have acted through another admin. Staff come first.
pub fn suspects(db: &Db, admin: UserId, since: Timestamp) -> Result<Vec<(Email, Role)>> {
    db.rows(
        &format!(
            "SELECT email, role FROM users WHERE id != ?2 AND id IN (
                 SELECT user_id FROM audit WHERE actor = ?1 AND actor_email IS NOT NULL AND actor_email IS NOT email
                 AND at >= ?3 AND +event NOT IN {HARMLESS}
                UNION SELECT user_id FROM users u JOIN audit a ON a.user_id = u.id
                 WHERE role IN ('ADMIN', 'SELLER') AND at >= ?3 AND actor != 'operator' AND +event IN {HANDOVERS})
             ORDER BY role != 'ADMIN', role != 'SELLER', seq DESC LIMIT ?4"
        ),
        params![admin.to_string(), admin, since, MOST_READ],
        |row| Ok((row.get(0)?, row.get(1)?)),
    )
}

/// What one IP address has done at an account.
pub struct Visits {
    pub ip: String,
    pub sign_ins: u32,
    pub failures: u32,
    pub first_at: Timestamp,
    pub last_at: Timestamp,
}

/// Since `since`. Those that got in come first, and among them the latest newcomer.
pub fn visits(db: &Db, user: UserId, since: Timestamp) -> Result<Vec<Visits>> {
    db.rows(
        "SELECT ip, sum(event IN ('login', 'registered')) AS entered, sum(event IN ('login_failed', 'totp_failed')), min(at), max(at)
         FROM audit INDEXED BY audit_by_user
         WHERE user_id = ? AND at >= ? AND ip IS NOT NULL AND actor IN (?, 'anonymous')
         GROUP BY ip ORDER BY entered = 0, min(id) DESC LIMIT ?",
        params![user, since, user.to_string(), MOST_READ],
        |row| {
            Ok(Visits {
                ip: row.get(0)?,
                sign_ins: row.get(1)?,
                failures: row.get(2)?,
                first_at: row.get(3)?,
                last_at: row.get(4)?,
            })
        },
    )
}
