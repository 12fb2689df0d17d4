//! The keys that sign and verify tokens.

use rusqlite::params;
use rusqlite::types::FromSql;

use super::Db;
use crate::crypto::Sealed;
use crate::domain::{KeyId, Timestamp};
use crate::error::{Error, Result};

/// The keys for one kind of token.
#[derive(Clone, Copy)]
pub struct Ring {
    table: &'static str,
    public_column: &'static str,
}

pub const ACCESS_TOKENS: Ring = Ring { table: "signing_keys", public_column: "public_point" };
pub const ID_TOKENS: Ring = Ring { table: "id_token_keys", public_column: "public_key" };

pub struct PublicKey<T> {
    pub id: KeyId,
    pub public: T,
    pub created_at: Timestamp,
    /// `None` for the key that signs.
    pub expires_at: Option<Timestamp>,
}

impl Ring {
    pub fn insert(
        self,
        db: &Db,
        id: KeyId,
        public: &[u8],
        private: &Sealed,
        now: Timestamp,
    ) -> Result<()> {
        let sql = format!("INSERT INTO {} VALUES (?, ?, ?, ?, NULL)", self.table);
        db.run(&sql, params![id, public, private, now]).map(drop)
    }

    pub fn is_empty(self, db: &Db) -> Result<bool> {
        db.value(&format!("SELECT NOT EXISTS (SELECT 1 FROM {})", self.table), [])
    }

    pub fn signing(self, db: &Db) -> Result<(KeyId, Sealed)> {
        let sql =
            format!("SELECT id, sealed_private_key FROM {} WHERE expires_at IS NULL", self.table);
        let key = db.row(&sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?;
        key.ok_or_else(|| Error::fault("the database has no signing key; restore a backup"))
    }

    /// The keys whose tokens are accepted, newest first.
    pub fn verifying<T: FromSql>(self, db: &Db, now: Timestamp) -> Result<Vec<PublicKey<T>>> {
        let Self { table, public_column } = self;
        db.rows(
            &format!(
                "SELECT id, {public_column}, created_at, expires_at FROM {table}
                 WHERE expires_at IS NULL OR expires_at > ? ORDER BY rowid DESC"
            ),
            [now],
            |row| {
                Ok(PublicKey {
                    id: row.get(0)?,
                    public: row.get(1)?,
                    created_at: row.get(2)?,
                    expires_at: row.get(3)?,
                })
            },
        )
    }

    /// Destroys the private half, and keeps the public one until `expires_at`.
    pub fn stop_signing(self, db: &Db, expires_at: Timestamp) -> Result<()> {
        let sql = format!(
            "UPDATE {} SET sealed_private_key = NULL, expires_at = ? WHERE expires_at IS NULL",
            self.table
        );
        db.run(&sql, [expires_at]).map(drop)
    }

    pub fn delete_all(self, db: &Db) -> Result<()> {
        db.run(&format!("DELETE FROM {}", self.table), []).map(drop)
    }
}
