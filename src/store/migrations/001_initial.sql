-- Ids are 16-byte UUIDs, times are milliseconds since 1970, and "hash" or "tag" is 32 bytes.
-- "sealed" columns open only with jocoso.key.

CREATE TABLE users (
    seq                INTEGER PRIMARY KEY,
    id                 BLOB NOT NULL UNIQUE,
    email              TEXT NOT NULL UNIQUE,
    name               TEXT,
    role               TEXT NOT NULL CHECK (role IN ('ADMIN', 'SELLER', 'CUSTOMER')),
    email_verified     INTEGER NOT NULL,
    disabled           INTEGER NOT NULL,
    external_id        TEXT,
    language           TEXT NOT NULL,
    created_at         INTEGER NOT NULL,
    credential_version INTEGER NOT NULL DEFAULT 0,
    password_hash      TEXT,             -- NULL: only a reset lets this user in
    sealed_totp_secret BLOB,
    totp_last_step     INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX users_by_role ON users (role);
CREATE UNIQUE INDEX users_by_external_id ON users (external_id) WHERE external_id IS NOT NULL;

CREATE TABLE recovery_codes (
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    hash    BLOB NOT NULL,
    PRIMARY KEY (user_id, hash)
) STRICT, WITHOUT ROWID;

-- A session lives exactly as long as its row, and no longer than expires_at.
CREATE TABLE sessions (
    seq               INTEGER PRIMARY KEY,
    id                BLOB NOT NULL UNIQUE,
    user_seq          INTEGER NOT NULL REFERENCES users (seq),
    in_cookies        INTEGER NOT NULL,
    second_factor     INTEGER NOT NULL,
    ip                TEXT,
    user_agent        TEXT,
    created_at        INTEGER NOT NULL,
    rotated_at        INTEGER NOT NULL,
    expires_at        INTEGER NOT NULL,
    access_expires_at INTEGER NOT NULL,  -- of the last access token to expire
    token_hash        BLOB NOT NULL,     -- of the one refresh token that is unspent
    spent_token_hash  BLOB,              -- these three describe the latest rotation
    successor_salt    BLOB,
    retry_key_hash    BLOB
) STRICT;
CREATE INDEX sessions_by_user ON sessions (user_seq);

-- Ended sessions whose access tokens would still pass an offline check.
CREATE TABLE revocations (
    session_id BLOB NOT NULL,
    expires_at INTEGER NOT NULL
) STRICT;

-- Kept apart from users, so that an abandoned setup leaves the working factor alone.
CREATE TABLE totp_setups (
    session_id    BLOB NOT NULL UNIQUE REFERENCES sessions (id) ON DELETE CASCADE,
    sealed_secret BLOB NOT NULL,
    expires_at    INTEGER NOT NULL
) STRICT;

CREATE TABLE signing_keys (
    id                 BLOB NOT NULL UNIQUE,
    public_point       BLOB NOT NULL,
    sealed_private_key BLOB,             -- only the key that signs keeps one
    created_at         INTEGER NOT NULL,
    expires_at         INTEGER,          -- when a former key stops verifying
    CHECK ((sealed_private_key IS NULL) = (expires_at IS NOT NULL))
) STRICT;
CREATE UNIQUE INDEX one_key_signs ON signing_keys ((expires_at IS NULL)) WHERE expires_at IS NULL;

-- Single-use tokens: mailed links, and the step between a password and its code.
CREATE TABLE links (
    hash       BLOB NOT NULL UNIQUE,
    user_id    BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    purpose    TEXT NOT NULL,
    email      TEXT NOT NULL,            -- the address that opening the link proves
    session_id BLOB,                     -- the session that asked for it
    expires_at INTEGER NOT NULL
) STRICT;
CREATE INDEX links_by_user ON links (user_id);

CREATE TABLE outbox (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    sealed_letter BLOB NOT NULL,
    failures      INTEGER NOT NULL DEFAULT 0,
    due_at        INTEGER NOT NULL,
    expires_at    INTEGER NOT NULL
) STRICT;
CREATE INDEX outbox_by_due ON outbox (due_at);

-- What the limits count.
CREATE TABLE attempts (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    kind        TEXT NOT NULL,
    account_tag BLOB NOT NULL,
    network     TEXT NOT NULL,
    at          INTEGER NOT NULL
) STRICT;
CREATE INDEX attempts_by_account ON attempts (account_tag, kind, at);
CREATE INDEX attempts_by_network ON attempts (network, kind, at);

CREATE TABLE known_networks (
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    network TEXT NOT NULL,
    at      INTEGER NOT NULL,
    UNIQUE (user_id, network)
) STRICT;

-- No foreign keys: the log outlives the users that it names.
CREATE TABLE audit (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    at          INTEGER NOT NULL,
    event       TEXT NOT NULL,
    actor       TEXT NOT NULL,
    actor_email TEXT,
    user_id     BLOB,
    email       TEXT,
    ip          TEXT,
    user_agent  TEXT,
    detail      TEXT
) STRICT;
CREATE INDEX audit_by_user ON audit (user_id);
CREATE INDEX audit_by_event ON audit (event);
