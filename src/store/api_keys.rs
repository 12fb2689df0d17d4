use rusqlite::{Row, params};

use super::Db;
use crate::crypto::Digest;
use crate::domain::{ApiKey, ApiKeyId, Timestamp};
use crate::error::Result;

const SELECT: &str = "SELECT id, name, scopes, created_at, expires_at, last_used_at FROM api_keys";

fn read(row: &Row) -> rusqlite::Result<ApiKey> {
    Ok(ApiKey {
        id: row.get(0)?,
        name: row.get(1)?,
        scopes: row.get(2)?,
        created_at: row.get(3)?,
        expires_at: row.get(4)?,
        last_used_at: row.get(5)?,
    })
}

/// `false` if the name is taken.
pub fn insert(db: &Db, key: &ApiKey, hash: Digest) -> Result<bool> {
    let inserted = db.run(
        "INSERT INTO api_keys VALUES (?, ?, ?, ?, ?, ?, NULL) ON CONFLICT (name) DO NOTHING",
        params![key.id, key.name, hash, key.scopes, key.created_at, key.expires_at],
    )?;
    Ok(inserted == 1)
}

/// Oldest first, expired ones too.
pub fn all(db: &Db) -> Result<Vec<ApiKey>> {
    db.rows(&format!("{SELECT} ORDER BY rowid"), [], read)
}

pub fn live(db: &Db, hash: Digest, now: Timestamp) -> Result<Option<ApiKey>> {
    let sql = format!("{SELECT} WHERE hash = ? AND (expires_at IS NULL OR expires_at > ?)");
    db.row(&sql, params![hash, now], read)
}

pub fn note_use(db: &Db, hash: Digest, now: Timestamp) -> Result<()> {
    db.run("UPDATE api_keys SET last_used_at = ? WHERE hash = ?", params![now, hash]).map(drop)
}

/// Saves the key's times too. `false` if there is no such key.
pub fn replace_secret(db: &Db, key: &ApiKey, hash: Digest) -> Result<bool> {
    let changed = db.run(
        "UPDATE api_keys SET hash = ?, created_at = ?, expires_at = ?, last_used_at = NULL WHERE id = ?",
        params![hash, key.created_at, key.expires_at, key.id],
    )?;
    Ok(changed == 1)
}

pub fn delete(db: &Db, id: ApiKeyId) -> Result<bool> {
    Ok(db.run("DELETE FROM api_keys WHERE id = ?", [id])? == 1)
}

/// Each stays listed, and works again once it is rotated.
pub fn void_secrets(db: &Db) -> Result<()> {
    db.run("UPDATE api_keys SET hash = randomblob(32)", []).map(drop)
}
