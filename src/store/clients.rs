//! OpenID clients.

use rusqlite::{Row, params};

use super::Db;
use crate::crypto::Digest;
use crate::domain::{ClientApp, ClientId, RedirectUri};
use crate::error::Result;

const SELECT: &str = "SELECT id, name, redirects, logout_redirects, secret_hash, is_own, roles, created_at FROM clients";

/// With the hash of its secret.
fn read(row: &Row) -> rusqlite::Result<(ClientApp, Option<Digest>)> {
    let uris = |column| -> rusqlite::Result<_> {
        Ok(row.get::<_, String>(column)?.split(' ').filter_map(|uri| uri.parse().ok()).collect())
    };
    let secret: Option<Digest> = row.get(4)?;
    let client = ClientApp {
        client_id: row.get(0)?,
        name: row.get(1)?,
        redirects: uris(2)?,
        logout_redirects: uris(3)?,
        public: secret.is_none(),
        own: row.get(5)?,
        roles: row.get(6)?,
        created_at: row.get(7)?,
    };
    Ok((client, secret))
}

/// `false` if the name is taken.
pub fn insert(db: &Db, client: &ClientApp, secret: Option<Digest>) -> Result<bool> {
    let joined =
        |uris: &[RedirectUri]| uris.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let inserted = db.run(
        "INSERT INTO clients VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (name) DO NOTHING",
        params![
            client.client_id,
            client.name,
            joined(&client.redirects),
            joined(&client.logout_redirects),
            secret,
            client.own,
            client.roles,
            client.created_at
        ],
    )?;
    Ok(inserted == 1)
}

/// Oldest first.
pub fn all(db: &Db) -> Result<Vec<ClientApp>> {
    db.rows(&format!("{SELECT} ORDER BY rowid"), [], |row| read(row).map(|(client, _)| client))
}

pub fn any(db: &Db) -> Result<bool> {
    db.value("SELECT EXISTS (SELECT 1 FROM clients)", [])
}

pub fn with_secret(db: &Db, id: ClientId) -> Result<Option<(ClientApp, Option<Digest>)>> {
    db.row(&format!("{SELECT} WHERE id = ?"), [id], read)
}

pub fn replace_secret(db: &Db, id: ClientId, secret: Digest) -> Result<bool> {
    Ok(db.run("UPDATE clients SET secret_hash = ? WHERE id = ?", params![secret, id])? == 1)
}

/// Fails while the client has sessions, so that none can end without being listed as revoked.
pub fn delete(db: &Db, id: ClientId) -> Result<bool> {
    Ok(db.run("DELETE FROM clients WHERE id = ?", [id])? == 1)
}

/// Each stays listed, and works again once it is rotated.
pub fn void_secrets(db: &Db) -> Result<()> {
    db.run("UPDATE clients SET secret_hash = randomblob(32) WHERE secret_hash IS NOT NULL", [])
        .map(drop)
}
