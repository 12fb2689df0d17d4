//! Which users a transaction has changed. Triggers keep this, so no statement can change one unseen;
//! `users::insert` notes the new ones. All of it belongs to the writer's connection, and is not part of the file's format.

use super::Db;
use super::users::{self, user_columns};
use crate::domain::{Timestamp, User};
use crate::error::Result;

pub(super) fn watch(db: &Db) -> Result<()> {
    // A user who is both made and changed, or changed twice, is noted once.
    const KEEP_FORMER: &str = "
        INSERT INTO former_users
        SELECT old.id, old.email, old.name, old.role, iif(old.sealed_totp_secret IS NULL, NULL, 1),
               old.email_verified, old.disabled, old.external_id, old.created_at, old.language,
               old.credential_version, old.ownership, iif(old.password_hash IS NULL, NULL, 1),
               old.barred_until, old.fields, old.was_held, old.links_automatically
        WHERE old.seq NOT IN new_users AND old.id NOT IN (SELECT id FROM former_users);";
    db.run_script(&format!(
        "CREATE TEMP TABLE new_users (seq INTEGER PRIMARY KEY);
         CREATE TEMP TABLE former_users (
             id UNIQUE, email, name, role, sealed_totp_secret, email_verified, disabled, external_id,
             created_at, language, credential_version, ownership, password_hash, barred_until, fields,
              was_held, links_automatically);
         CREATE TEMP TRIGGER user_changed AFTER UPDATE ON main.users
         BEGIN {KEEP_FORMER} END;
         CREATE TEMP TRIGGER user_deleted AFTER DELETE ON main.users
         BEGIN {KEEP_FORMER} DELETE FROM new_users WHERE seq = old.seq; END;"
    ))
}

/// Every write asks this.
pub fn any(db: &Db) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM new_users) OR EXISTS (SELECT 1 FROM former_users)", [])
}

/// Those who were changed or deleted, as they were before.
pub fn former(db: &Db) -> Result<Vec<User>> {
    db.rows(concat!("SELECT ", user_columns!(), " FROM former_users u ORDER BY rowid"), [], |row| {
        users::read(db, row)
    })
}

/// Counts those who came and went, and notes the arrival of any whose account began elsewhere.
pub fn take_stock(db: &Db, now: Timestamp) -> Result<()> {
    db.run(
        "UPDATE head_count SET total = total + change FROM (SELECT (SELECT count(*) FROM new_users)
           - (SELECT count(*) FROM former_users f WHERE NOT EXISTS (SELECT 1 FROM users WHERE id = f.id)) AS change)
         WHERE change",
        [],
    )?;
    db.run(
        "INSERT OR REPLACE INTO last_uses SELECT seq, ? FROM new_users CROSS JOIN users USING (seq) WHERE created_at < ?",
        [now, now - Timestamp::CLOCK_SLACK],
    )
    .map(drop)
}

pub fn forget(db: &Db) -> Result<()> {
    db.run("DELETE FROM new_users", [])?;
    db.run("DELETE FROM former_users", []).map(drop)
}
