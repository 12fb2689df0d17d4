use rusqlite::{Row, named_params, params};
use serde_json::{Map, Value, json};

use super::Db;
use super::columns::fields_at;
use crate::crypto::Sealed;
use crate::domain::{Email, Language, Ownership, PasswordHash, Role, User, UserId, UserRef};
use crate::error::{Error, Result};

/// What [`read`] takes, from `users AS u`. Other columns may follow.
macro_rules! user_columns {
    () => {
        "u.id, u.email, u.name, u.role, u.sealed_totp_secret IS NOT NULL, u.email_verified,
         u.disabled, u.external_id, u.created_at, u.language, u.credential_version, u.ownership,
         u.password_hash IS NOT NULL, u.barred_until, u.fields, u.was_held, u.links_automatically"
    };
}
pub(super) use user_columns;

pub(super) const USER_COLUMN_COUNT: usize = 17;

pub(super) fn read(db: &Db, row: &Row) -> rusqlite::Result<User> {
    let (email_verified, standing) = (row.get(5)?, row.get(11)?);
    let ownership = Ownership::from_stored((standing, row.get(13)?), email_verified, row.get(15)?)
        .ok_or(rusqlite::Error::IntegralValueOutOfRange(11, standing.into()))?;
    Ok(User {
        id: row.get(0)?,
        email: row.get(1)?,
        name: row.get(2)?,
        role: row.get(3)?,
        totp_enabled: row.get(4)?,
        email_verified,
        disabled: row.get(6)?,
        external_id: row.get(7)?,
        created_at: row.get(8)?,
        language: row.get(9)?,
        credential_version: row.get(10)?,
        ownership,
        has_password: row.get(12)?,
        links_automatically: row.get(16)?,
        fields: fields_at(db, row, 14)?,
    })
}

pub fn by_id(db: &Db, id: UserId) -> Result<Option<User>> {
    db.row(concat!("SELECT ", user_columns!(), " FROM users u WHERE id = ?"), [id], |row| {
        read(db, row)
    })
}

pub fn by_email(db: &Db, email: &Email) -> Result<Option<User>> {
    db.row(concat!("SELECT ", user_columns!(), " FROM users u WHERE email = ?"), [email], |row| {
        read(db, row)
    })
}

pub fn by_external_id(db: &Db, id: &str) -> Result<Option<User>> {
    db.row(
        concat!("SELECT ", user_columns!(), " FROM users u WHERE external_id = ?"),
        [id],
        |row| read(db, row),
    )
}

pub fn find(db: &Db, who: &UserRef) -> Result<Option<User>> {
    match who {
        UserRef::Id(id) => by_id(db, *id),
        UserRef::Email(email) => by_email(db, email),
    }
}

pub fn with_password_hash(db: &Db, email: &Email) -> Result<Option<(User, Option<PasswordHash>)>> {
    db.row(
        concat!("SELECT ", user_columns!(), ", password_hash FROM users u WHERE email = ?"),
        [email],
        |row| Ok((read(db, row)?, row.get(USER_COLUMN_COUNT)?)),
    )
}

/// Every user with their password hash and TOTP secret, from one snapshot.
pub fn each_with_secrets<E: From<Error>>(
    db: &Db,
    mut visit: impl FnMut(User, Option<PasswordHash>, Option<Sealed>) -> Result<(), E>,
) -> Result<(), E> {
    db.each_row(
        concat!(
            "SELECT ",
            user_columns!(),
            ", password_hash, sealed_totp_secret FROM users u ORDER BY seq"
        ),
        [],
        |row| Ok((read(db, row)?, row.get(USER_COLUMN_COUNT)?, row.get(USER_COLUMN_COUNT + 1)?)),
        |(user, hash, totp)| visit(user, hash, totp),
    )
}

/// How many password hashes begin with none of `prefixes`, and how many users have none.
pub fn count_other_hashes(db: &Db, prefixes: [&str; 4]) -> Result<(u32, u32)> {
    let counts = db.row(
        "SELECT count(*) FILTER (WHERE instr(password_hash, ?) != 1 AND instr(password_hash, ?) != 1
                                   AND instr(password_hash, ?) != 1 AND instr(password_hash, ?) != 1),
                count(*) FILTER (WHERE password_hash IS NULL) FROM users",
        prefixes,
        |row| Ok((row.get(0)?, row.get(1)?)),
    );
    Ok(counts?.unwrap_or_default())
}

pub fn active_admins(db: &Db) -> Result<Vec<User>> {
    let sql =
        concat!("SELECT ", user_columns!(), " FROM users u WHERE role = 'ADMIN' AND NOT disabled");
    db.rows(sql, [], |row| read(db, row))
}

/// Of a user with no second factor. A passkey is one only for a role that is among `:required_for`:
/// otherwise the password works without it.
pub(super) const UNGUARDED: &str = "sealed_totp_secret IS NULL
    AND NOT (instr(:required_for, role) AND EXISTS (SELECT 1 FROM passkeys WHERE user_id = u.id))";

/// Only active ones.
pub fn unguarded_staff(db: &Db, required_for: &[Role], limit: u32) -> Result<Vec<User>> {
    let columns = user_columns!();
    db.rows(
        &format!(
            "SELECT {columns} FROM users u WHERE role IN ('ADMIN', 'SELLER') AND NOT disabled AND {UNGUARDED} LIMIT :limit"
        ),
        named_params! {":required_for": json!(required_for).to_string(), ":limit": limit},
        |row| read(db, row),
    )
}

pub fn count_customers(db: &Db) -> Result<u32> {
    db.value(
        "SELECT max(0, total - (SELECT count(*) FROM users WHERE role IN ('ADMIN', 'SELLER'))) FROM head_count",
        [],
    )
}

/// Makes room in this connection's cache for the indexes that each new user is sorted into.
pub fn cache_indexes(db: &Db, users: i64) -> Result<()> {
    const USERS_TO_A_KIB: i64 = 4;
    db.run_script(&format!(
        "PRAGMA cache_size = -{}",
        (users / USERS_TO_A_KIB).clamp(16_000, 96_000)
    ))
}

/// `false` if the email is taken.
pub fn insert(db: &Db, user: &User, hash: Option<&PasswordHash>) -> Result<bool> {
    let (standing, barred_until) = user.ownership.stored();
    let inserted = db.run(
        "INSERT INTO users (id, email, name, role, email_verified, disabled, external_id, language,
                            created_at, password_hash, ownership, barred_until, was_held, fields,
                            links_automatically)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (email) DO NOTHING",
        params![
            user.id,
            user.email,
            user.name,
            user.role,
            user.ownership.is_confirmed(),
            user.disabled,
            user.external_id,
            user.language,
            user.created_at,
            hash,
            standing,
            barred_until,
            user.ownership.was_held() || hash.is_some(),
            user.fields,
            user.links_automatically,
        ],
    )?;
    if inserted == 1 {
        // Not by a trigger: that gives each insert a journal, whose cost grows with the transaction.
        db.run("INSERT INTO new_users VALUES (?)", [db.last_inserted_row()])?;
    }
    Ok(inserted == 1)
}

/// Saves the name, the role and whether the user is disabled.
pub fn update(db: &Db, user: &User) -> Result<()> {
    db.run(
        "UPDATE users SET name = ?, role = ?, disabled = ? WHERE id = ?",
        params![user.name, user.role, user.disabled, user.id],
    )
    .map(drop)
}

/// A null in `patch` removes that field.
pub fn patch_fields(db: &Db, id: UserId, patch: &Map<String, Value>) -> Result<()> {
    let sql = "UPDATE users SET fields = nullif(json_patch(coalesce(fields, '{}'), ?), '{}') WHERE id = ?";
    db.run(sql, params![json!(patch).to_string(), id]).map(drop)
}

pub fn set_ownership(db: &Db, id: UserId, ownership: Ownership) -> Result<()> {
    let (standing, barred_until) = ownership.stored();
    db.run(
        "UPDATE users SET ownership = ?, barred_until = ?, email_verified = ?,
                          was_held = was_held OR ? WHERE id = ?",
        params![standing, barred_until, ownership.is_confirmed(), ownership.was_held(), id],
    )
    .map(drop)
}

pub fn set_language(db: &Db, id: UserId, language: Language) -> Result<()> {
    db.run("UPDATE users SET language = ? WHERE id = ?", params![language, id]).map(drop)
}

/// `None` leaves the user without one.
pub fn set_password(db: &Db, id: UserId, hash: Option<&PasswordHash>) -> Result<()> {
    db.run("UPDATE users SET password_hash = ? WHERE id = ?", params![hash, id])?;
    hash.map_or(Ok(()), |_| note_held(db, id))
}

/// Whatever stores a credential calls this.
pub(super) fn note_held(db: &Db, id: UserId) -> Result<()> {
    db.run("UPDATE users SET was_held = 1 WHERE id = ? AND NOT was_held", [id]).map(drop)
}

pub fn stop_automatic_links(db: &Db, id: UserId) -> Result<()> {
    db.run("UPDATE users SET links_automatically = 0 WHERE id = ?", [id]).map(drop)
}

/// Into a restored database, which does not know what was taken from a thief since its backup.
pub fn carry_over_stopped_links(from: &Db, to: &Db) -> Result<()> {
    let sql = match from.value(
        "SELECT count(*) FROM pragma_table_info('users') WHERE name = 'links_automatically'",
        [],
    )? {
        true => "SELECT id FROM users WHERE NOT links_automatically",
        false => {
            "SELECT user_id FROM audit WHERE event IN ('email_change_undone', 'identity_unlinked') AND user_id NOT NULL"
        }
    };
    from.each_row(sql, [], |row| row.get(0), |id| stop_automatic_links(to, id))
}

/// Voids the marks of known browsers, and the sign-ins that are under way.
pub fn note_credential_change(db: &Db, id: UserId) -> Result<()> {
    db.run("UPDATE users SET credential_version = credential_version + 1 WHERE id = ?", [id])
        .map(drop)
}

/// `false` if another user has it.
pub fn set_email(db: &Db, id: UserId, email: &Email) -> Result<bool> {
    Ok(db.run("UPDATE OR IGNORE users SET email = ? WHERE id = ?", params![email, id])? == 1)
}

/// `false` if another user has it.
pub fn set_external_id(db: &Db, id: UserId, external_id: Option<&str>) -> Result<bool> {
    let sql = "UPDATE OR IGNORE users SET external_id = ? WHERE id = ?";
    Ok(db.run(sql, params![external_id, id])? == 1)
}

/// Fails while the user has sessions, so that none can end without being listed as revoked.
pub fn delete(db: &Db, id: UserId) -> Result<()> {
    db.run("DELETE FROM users WHERE id = ?", [id]).map(drop)
}
