//! OpenID clients.

use rusqlite::{Row, params};

use super::Db;
use crate::crypto::Digest;
use crate::domain::{ClientApp, ClientId, Outage, RedirectUri};
use crate::error::Result;

const SELECT: &str =
    "SELECT id, name, redirects, logout_redirects, secret_hash, is_own, roles, created_at,
    backchannel_logout, waits_until, outage, last_failure FROM clients";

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
        backchannel_logout: row.get(8)?,
        outage: Outage { waits_until: row.get(9)?, tries: row.get(10)? },
        last_failure: row.get(11)?,
    };
    Ok((client, secret))
}

/// `false` if the name is taken.
pub fn insert(db: &Db, client: &ClientApp, secret: Option<Digest>) -> Result<bool> {
    let inserted = db.run(
        "INSERT INTO clients (id, name, secret_hash, created_at, redirects, logout_redirects, is_own, roles)
         VALUES (?, ?, ?, ?, '', '', 0, '') ON CONFLICT (name) DO NOTHING",
        params![client.client_id, client.name, secret, client.created_at],
    )?;
    Ok(inserted == 1 && update(db, client)?)
}

/// All that `client edit` can change.
pub fn update(db: &Db, client: &ClientApp) -> Result<bool> {
    let joined =
        |uris: &[RedirectUri]| uris.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let updated = db.run(
        "UPDATE clients SET redirects = ?, logout_redirects = ?, is_own = ?, roles = ?, backchannel_logout = ? WHERE id = ?",
        params![
            joined(&client.redirects),
            joined(&client.logout_redirects),
            client.own,
            client.roles,
            client.backchannel_logout,
            client.client_id
        ],
    )?;
    Ok(updated == 1)
}

/// How its back channel is doing.
pub fn note_receiver(db: &Db, id: ClientId, outage: Outage, failure: Option<&str>) -> Result<()> {
    let sql = "UPDATE clients SET waits_until = ?, outage = ?, last_failure = ? WHERE id = ?";
    db.run(sql, params![outage.waits_until, outage.tries, failure, id]).map(drop)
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
