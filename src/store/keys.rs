//! The keys that sign and verify access tokens.

use rusqlite::params;

use super::Db;
use crate::crypto::Sealed;
use crate::domain::{KeyId, Timestamp};
use crate::error::{Error, Result};

pub struct PublicKey {
    pub id: KeyId,
    pub point: [u8; 65],
    pub created_at: Timestamp,
    /// `None` for the key that signs.
    pub expires_at: Option<Timestamp>,
}

pub fn insert(
    db: &Db,
    id: KeyId,
    point: &[u8; 65],
    private: &Sealed,
    now: Timestamp,
) -> Result<()> {
    db.run("INSERT INTO signing_keys VALUES (?, ?, ?, ?, NULL)", params![id, point, private, now])
        .map(drop)
}

pub fn signing(db: &Db) -> Result<(KeyId, Sealed)> {
    let sql = "SELECT id, sealed_private_key FROM signing_keys WHERE expires_at IS NULL";
    let key = db.row(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?;
    key.ok_or_else(|| Error::fault("the database has no signing key; restore a backup"))
}

/// The keys whose tokens are accepted, newest first.
pub fn verifying(db: &Db, now: Timestamp) -> Result<Vec<PublicKey>> {
    db.rows(
        "SELECT id, public_point, created_at, expires_at FROM signing_keys
         WHERE expires_at IS NULL OR expires_at > ? ORDER BY rowid DESC",
        [now],
        |row| {
            Ok(PublicKey {
                id: row.get(0)?,
                point: row.get(1)?,
                created_at: row.get(2)?,
                expires_at: row.get(3)?,
            })
        },
    )
}

/// Destroys the private half, and keeps the public one until `expires_at`.
pub fn stop_signing(db: &Db, expires_at: Timestamp) -> Result<()> {
    let sql = "UPDATE signing_keys SET sealed_private_key = NULL, expires_at = ? WHERE expires_at IS NULL";
    db.run(sql, [expires_at]).map(drop)
}

pub fn delete_all(db: &Db) -> Result<()> {
    db.run("DELETE FROM signing_keys", []).map(drop)
}
