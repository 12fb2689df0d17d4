//! Live sessions.

use rusqlite::{Row, params};

use super::Db;
use super::users::{self, USER_COLUMN_COUNT, user_columns};
use crate::crypto::Digest;
use crate::domain::{
    Client, Delegation, KeyId, Methods, Session, SessionId, Timestamp, Transport, User, UserId,
};
use crate::error::Result;

/// A session with its owner.
pub struct SessionState {
    pub id: SessionId,
    pub user: User,
    pub transport: Transport,
    pub methods: Methods,
    pub created_at: Timestamp,
    /// When the user last showed every factor again.
    pub confirmed_at: Option<Timestamp>,
    pub rotated_at: Timestamp,
    pub expires_at: Timestamp,
    /// Of the one refresh token that is unspent.
    pub token_hash: Digest,
    pub last_rotation: Option<Rotation>,
    /// Where that token was issued, and the last other place that showed it.
    pub known_ips: [Option<String>; 2],
    pub delegation: Option<Delegation>,
}

/// What it takes to recognise and repeat a refresh.
pub struct Rotation {
    pub spent_token_hash: Digest,
    pub successor_salt: [u8; 32],
    pub retry_key_hash: Option<Digest>,
    /// When the successor was last handed out.
    pub offered_at: Timestamp,
    /// Neither the successor nor its access token has come back, so the answer may be lost.
    pub is_unseen: bool,
}

/// What checking an access token needs of its session.
#[derive(Clone)]
pub struct Presence {
    pub user: User,
    pub methods: Methods,
    pub created_at: Timestamp,
    pub confirmed_at: Option<Timestamp>,
    pub token_hash: Digest,
    pub is_unseen: bool,
    /// The user's row.
    pub(super) owner: i64,
    /// When the session or the key expires.
    pub(super) lasts_until: Timestamp,
}

pub fn insert(
    db: &Db,
    session: &SessionState,
    client: &Client,
    access_expires_at: Timestamp,
) -> Result<()> {
    db.run(
        "INSERT INTO sessions (id, user_seq, in_cookies, methods, ip, user_agent, created_at,
                               rotated_at, expires_at, access_expires_at, token_hash, confirmed_at,
                               browser_hash)
         VALUES (?, (SELECT seq FROM users WHERE id = ?), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            session.id,
            session.user.id,
            session.transport,
            session.methods,
            client.ip_text(),
            client.user_agent,
            session.created_at,
            session.rotated_at,
            session.expires_at,
            access_expires_at,
            session.token_hash,
            session.confirmed_at,
            browser_hash(client)
        ],
    )
    .map(drop)
}

/// A client's server makes the call that opens its session, so the device is taken from the parent.
pub fn delegate(db: &Db, id: SessionId, delegation: &Delegation) -> Result<()> {
    let Delegation { client, scopes, parent, .. } = delegation;
    db.run(
        "UPDATE sessions SET client_id = ?2, scopes = ?3, parent_id = ?4,
                ip = coalesce((SELECT ip FROM sessions WHERE id = ?4), ip),
                user_agent = coalesce((SELECT user_agent FROM sessions WHERE id = ?4), user_agent)
         WHERE id = ?1",
        params![id, client, scopes, parent],
    )
    .map(drop)
}

/// Whether the session was begun on our pages by this very browser. A copy of its tokens was not.
pub fn began_in(db: &Db, id: SessionId, client: &Client) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM sessions WHERE id = ? AND browser_hash = ?)";
    db.value(sql, params![id, browser_hash(client)])
}

fn browser_hash(client: &Client) -> Option<Digest> {
    client.csrf_cookie.as_ref().map(|cookie| Digest::of(cookie.expose()))
}

/// Spends a token, and puts `session.token_hash` in its place. `false` if it was already spent.
pub fn rotate(
    db: &Db,
    session: &SessionState,
    rotation: &Rotation,
    client: &Client,
    access_expires_at: Timestamp,
) -> Result<bool> {
    let spent = db.run(
        "UPDATE sessions SET spent_token_hash = ?2, successor_salt = ?3, retry_key_hash = ?4,
                token_hash = ?5, rotated_at = ?6, expires_at = ?7,
                access_expires_at = max(access_expires_at, ?8), ip = ?9, other_ip = NULL,
                offered_at = ?10, is_unseen = ?11
         WHERE id = ?1 AND token_hash = ?2",
        params![
            session.id,
            rotation.spent_token_hash,
            rotation.successor_salt,
            rotation.retry_key_hash,
            session.token_hash,
            session.rotated_at,
            session.expires_at,
            access_expires_at,
            client.ip_text(),
            rotation.offered_at,
            rotation.is_unseen
        ],
    )?;
    Ok(spent == 1)
}

pub fn note_access_token(db: &Db, id: SessionId, expires_at: Timestamp) -> Result<()> {
    db.run(
        "UPDATE sessions SET access_expires_at = max(access_expires_at, ?) WHERE id = ?",
        params![expires_at, id],
    )
    .map(drop)
}

pub fn note_offer(db: &Db, id: SessionId, now: Timestamp) -> Result<()> {
    db.run("UPDATE sessions SET offered_at = ? WHERE id = ?", params![now, id]).map(drop)
}

pub fn note_seen(db: &Db, id: SessionId, token_hash: Digest) -> Result<()> {
    let sql = "UPDATE sessions SET is_unseen = 0 WHERE id = ? AND token_hash = ? AND is_unseen";
    db.run(sql, params![id, token_hash]).map(drop)
}

pub fn note_other_ip(db: &Db, id: SessionId, client: &Client) -> Result<()> {
    db.run("UPDATE sessions SET other_ip = ? WHERE id = ?", params![client.ip_text(), id]).map(drop)
}

pub fn add_methods(db: &Db, id: SessionId, methods: Methods) -> Result<()> {
    db.run("UPDATE sessions SET methods = methods | ? WHERE id = ?", params![methods, id]).map(drop)
}

pub fn drop_methods(db: &Db, id: SessionId, methods: Methods) -> Result<()> {
    db.run("UPDATE sessions SET methods = methods & ~? WHERE id = ?", params![methods, id])
        .map(drop)
}

pub fn confirm(db: &Db, id: SessionId, at: Timestamp) -> Result<()> {
    db.run("UPDATE sessions SET confirmed_at = ? WHERE id = ?", params![at, id]).map(drop)
}

/// `id`, or the session that has replaced it.
pub fn latest(db: &Db, id: SessionId) -> Result<SessionId> {
    let found =
        db.row("SELECT id FROM sessions WHERE id BETWEEN ? AND ?", id.line(), |row| row.get(0))?;
    Ok(found.unwrap_or(id))
}

/// How a session took the place of another.
pub struct Replacement {
    pub at: Timestamp,
    /// No request has shown its cookies yet.
    pub is_unseen: bool,
    /// The hashes of the last tokens of the sessions that it has replaced.
    pub tokens: Vec<Digest>,
}

pub fn replacement(db: &Db, id: SessionId) -> Result<Option<Replacement>> {
    let sql = "SELECT replaced_at, is_unseen, replaced_tokens FROM sessions WHERE id = ? AND replaced_at NOT NULL";
    db.row(sql, [id], |row| {
        let tokens = row.get::<_, Vec<u8>>(2)?.as_chunks().0.iter().copied().map(Digest).collect();
        Ok(Replacement { at: row.get(0)?, is_unseen: row.get(1)?, tokens })
    })
}

pub fn set_replaced_tokens(
    db: &Db,
    id: SessionId,
    hashes: impl Iterator<Item = Digest>,
) -> Result<()> {
    let hashes: Vec<u8> = hashes.flat_map(|hash| hash.0).collect();
    let sql = "UPDATE sessions SET replaced_tokens = ?, replaced_at = rotated_at, is_unseen = in_cookies WHERE id = ?";
    db.run(sql, params![hashes, id]).map(drop)
}

/// Gives what one session had begun to the session that replaces it.
pub fn hand_over(db: &Db, from: SessionId, to: SessionId, user: UserId) -> Result<()> {
    db.run("UPDATE totp_setups SET session_id = ? WHERE session_id = ?", [to, from])?;
    pass_on_clients(db, from, to, user)?;
    let sql = "UPDATE links SET session_id = ? WHERE session_id = ? AND user_id = ?";
    db.run(sql, params![to, from, user]).map(drop)
}

/// Does nothing unless both sessions are `user`'s.
pub fn pass_on_clients(db: &Db, from: SessionId, to: SessionId, user: UserId) -> Result<()> {
    super::logouts::pass_on(db, from, to, user)?;
    db.run(

        "UPDATE sessions SET parent_id = ? WHERE parent_id = ? AND user_seq = (SELECT seq FROM users WHERE id = ?)",
        params![to, from, user],
    )
    .map(drop)
}

pub fn live(db: &Db, id: SessionId, now: Timestamp) -> Result<Option<SessionState>> {
    db.row(
        concat!(
            "SELECT ",
            user_columns!(),
            ", in_cookies, methods, s.created_at, rotated_at, expires_at, token_hash,
               spent_token_hash, successor_salt, retry_key_hash, coalesce(offered_at, rotated_at),
               is_unseen, confirmed_at, ip, other_ip,
               client_id, (SELECT is_own FROM clients c WHERE c.id = client_id), scopes, parent_id
             FROM sessions s JOIN users u ON u.seq = s.user_seq
             WHERE s.id = ? AND expires_at > ? AND NOT u.disabled"
        ),
        params![id, now],
        |row| {
            let first = USER_COLUMN_COUNT;
            let spent: Option<_> = row.get(first + 6)?;
            let (retry_key_hash, offered_at, is_unseen) =
                (row.get(first + 8)?, row.get(first + 9)?, row.get(first + 10)?);
            let last_rotation =
                spent.zip(row.get(first + 7)?).map(|(spent_token_hash, successor_salt)| Rotation {
                    spent_token_hash,
                    successor_salt,
                    retry_key_hash,
                    offered_at,
                    is_unseen,
                });
            Ok(SessionState {
                id,
                user: users::read(db, row)?,
                transport: row.get(first)?,
                methods: row.get(first + 1)?,
                created_at: row.get(first + 2)?,
                rotated_at: row.get(first + 3)?,
                expires_at: row.get(first + 4)?,
                token_hash: row.get(first + 5)?,
                last_rotation,
                confirmed_at: row.get(first + 11)?,
                known_ips: [row.get(first + 12)?, row.get(first + 13)?],
                delegation: read_delegation(row, first + 14)?,
            })
        },
    )
}

fn read_delegation(row: &Row, first: usize) -> rusqlite::Result<Option<Delegation>> {
    let Some(client) = row.get(first)? else { return Ok(None) };
    Ok(Some(Delegation {
        client,
        is_own: row.get(first + 1)?,
        scopes: row.get(first + 2)?,
        parent: row.get(first + 3)?,
    }))
}

/// A live session, provided that `signed_with`, if given, still verifies.
pub fn presence(
    db: &Db,
    id: SessionId,
    signed_with: Option<KeyId>,
    now: Timestamp,
) -> Result<Option<Presence>> {
    db.row(
        concat!(
            "SELECT ",
            user_columns!(),
            ", confirmed_at, token_hash, is_unseen, methods, s.created_at, u.seq,
                min(s.expires_at, coalesce(k.expires_at, s.expires_at)) AS lasts_until
              FROM sessions s JOIN users u ON u.seq = s.user_seq LEFT JOIN signing_keys k ON k.id = ?2
              WHERE s.id = ?1 AND lasts_until > ?3 AND NOT u.disabled AND k.id IS ?2"
        ),
        params![id, signed_with, now],
        |row| read_presence(db, row),
    )
}

fn read_presence(db: &Db, row: &Row) -> rusqlite::Result<Presence> {
    let first = USER_COLUMN_COUNT;
    Ok(Presence {
        user: users::read(db, row)?,
        confirmed_at: row.get(first)?,
        token_hash: row.get(first + 1)?,
        is_unseen: row.get(first + 2)?,
        methods: row.get(first + 3)?,
        created_at: row.get(first + 4)?,
        owner: row.get(first + 5)?,
        lasts_until: row.get(first + 6)?,
    })
}

/// Newest first.
pub fn of_user(
    db: &Db,
    user: UserId,
    current: Option<SessionId>,
    now: Timestamp,
) -> Result<Vec<Session>> {
    db.rows(
        "SELECT id, created_at, rotated_at, ip, user_agent, id IS ?,
                (SELECT name FROM clients c WHERE c.id = client_id)
         FROM sessions
         WHERE user_seq = (SELECT seq FROM users WHERE id = ?) AND expires_at > ? ORDER BY seq DESC",
        params![current, user, now],
        |row| {
            Ok(Session {
                id: row.get(0)?,
                created_at: row.get(1)?,
                last_used_at: row.get(2)?,
                ip: row.get(3)?,
                user_agent: row.get(4)?,
                current: row.get(5)?,
                client: row.get(6)?,
            })
        },
    )
}

/// When the last access token issued so far expires, ended sessions aside.
pub fn last_access_expiry(db: &Db) -> Result<Option<Timestamp>> {
    db.value("SELECT max(access_expires_at) FROM sessions", [])
}

/// The user and the IP address of each of the newest sessions. A client's has its server's.
pub fn latest_addresses(db: &Db, count: u32) -> Result<Vec<(i64, String)>> {
    let sql = "SELECT user_seq, ip FROM (SELECT * FROM sessions ORDER BY seq DESC LIMIT ?)
        WHERE ip NOT NULL AND client_id IS NULL";
    db.rows(sql, [count], |row| Ok((row.get(0)?, row.get(1)?)))
}
