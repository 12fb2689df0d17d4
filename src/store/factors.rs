//! TOTP secrets, setups under way, and recovery codes.

use rusqlite::params;

use super::{Db, users};
use crate::crypto::{Digest, Sealed};
use crate::domain::{SessionId, Timestamp, UserId};
use crate::error::Result;

pub fn totp_secret(db: &Db, user: UserId) -> Result<Option<Sealed>> {
    db.value("SELECT sealed_totp_secret FROM users WHERE id = ?", [user])
}

/// `used_step` and those before it are spent.
pub fn set_totp_secret(db: &Db, user: UserId, secret: &Sealed, used_step: i64) -> Result<()> {
    db.run(
        "UPDATE users SET sealed_totp_secret = ?, totp_last_step = ? WHERE id = ?",
        params![secret, used_step, user],
    )?;
    users::note_held(db, user)
}

pub fn remove_totp(db: &Db, user: UserId) -> Result<()> {
    db.run("UPDATE users SET sealed_totp_secret = NULL, totp_last_step = 0 WHERE id = ?", [user])?;
    replace_recovery_codes(db, user, &[])
}

/// `false` if this step or a later one was already spent (RFC 6238, section 5.2).
pub fn spend_totp_step(db: &Db, user: UserId, step: i64) -> Result<bool> {
    // No window is wider than 4 steps, so a step beyond that was spent while the clock ran ahead.
    let sql = "UPDATE users SET totp_last_step = ?2 WHERE id = ?1 AND totp_last_step NOT BETWEEN ?2 AND ?2 + 4";
    Ok(db.run(sql, params![user, step])? == 1)
}

pub fn begin_setup(
    db: &Db,
    session: SessionId,
    secret: &Sealed,
    expires_at: Timestamp,
) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO totp_setups VALUES (?, ?, ?)",
        params![session, secret, expires_at],
    )
    .map(drop)
}

pub fn setup(db: &Db, session: SessionId, now: Timestamp) -> Result<Option<Sealed>> {
    db.row(
        "SELECT sealed_secret FROM totp_setups WHERE session_id = ? AND expires_at > ?",
        params![session, now],
        |row| row.get(0),
    )
}

pub fn forget_setup(db: &Db, session: SessionId) -> Result<()> {
    db.run("DELETE FROM totp_setups WHERE session_id = ?", [session]).map(drop)
}

pub fn replace_recovery_codes(db: &Db, user: UserId, codes: &[Digest]) -> Result<()> {
    db.run("DELETE FROM recovery_codes WHERE user_id = ?", [user])?;
    for code in codes {
        db.run("INSERT OR IGNORE INTO recovery_codes VALUES (?, ?)", params![user, code])?;
    }
    Ok(())
}

pub fn spend_recovery_code(db: &Db, user: UserId, code: Digest) -> Result<bool> {
    Ok(db.run("DELETE FROM recovery_codes WHERE user_id = ? AND hash = ?", params![user, code])?
        == 1)
}

pub fn recovery_codes(db: &Db, user: UserId) -> Result<Vec<Digest>> {
    db.rows("SELECT hash FROM recovery_codes WHERE user_id = ?", [user], |row| row.get(0))
}
