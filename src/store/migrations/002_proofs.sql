-- A session keeps what its user showed: the sum of the numbers of `Method`.
ALTER TABLE sessions RENAME COLUMN second_factor TO methods;
UPDATE sessions SET methods = 1 + 2 * methods;
ALTER TABLE sessions ADD COLUMN confirmed_at INTEGER;
-- When the unspent token was last handed out, and whether it has yet to come back.
ALTER TABLE sessions ADD COLUMN offered_at INTEGER;
ALTER TABLE sessions ADD COLUMN is_unseen INTEGER NOT NULL DEFAULT 0;
-- The last IP address, other than `ip`, that showed that token.
ALTER TABLE sessions ADD COLUMN other_ip TEXT;
-- Of the CSRF cookie of the browser that began it on our pages.
ALTER TABLE sessions ADD COLUMN browser_hash BLOB;

-- Made by a session of the account, or by a browser that has signed in to it.
ALTER TABLE attempts ADD COLUMN is_known INTEGER NOT NULL DEFAULT 0;
-- A right password followed, so it counts towards the hourly limits but not towards the waits.
ALTER TABLE attempts ADD COLUMN is_forgiven INTEGER NOT NULL DEFAULT 0;

-- How much of the security log an account or a network has used.
CREATE TABLE log_allowances (
    hash       BLOB NOT NULL UNIQUE,     -- of what is counted
    used       INTEGER NOT NULL,
    entry_id   INTEGER,                  -- the entry that shows this count, if one does
    expires_at INTEGER NOT NULL
) STRICT;

-- Whether the inbox and the credentials are known to be one person's: a number of `Ownership`.
ALTER TABLE users ADD COLUMN ownership INTEGER NOT NULL DEFAULT 0;
UPDATE users SET ownership = 1 WHERE NOT email_verified;
-- Confirmed by a reset alone, after which nobody got past the second factor.
UPDATE users SET ownership = 3
WHERE email_verified AND sealed_totp_secret IS NOT NULL AND id IN (
    SELECT user_id FROM audit
    WHERE event IN ('registered', 'email_verified', 'password_reset', 'login')
    GROUP BY user_id
    HAVING sum(event = 'registered') > 0 AND sum(event = 'email_verified') = 0
       AND min(id) FILTER (WHERE event = 'password_reset') > coalesce(max(id) FILTER (WHERE event = 'login'), 0)
);

-- Only someone who is signed in to the account can use the link.
ALTER TABLE links ADD COLUMN needs_sign_in INTEGER NOT NULL DEFAULT 0;

-- What the clock has said, beside how long servers had run by then in all. A row is the last
-- reading of a stretch in which the two kept in step.
CREATE TABLE clock_readings (
    ran INTEGER NOT NULL,
    at  INTEGER NOT NULL
) STRICT;
INSERT INTO clock_readings
SELECT 0, coalesce((SELECT at FROM audit ORDER BY id DESC LIMIT 1), max(created_at))
FROM signing_keys HAVING count(*) > 0;

-- The mail server's latest refusals, for `doctor`.
CREATE TABLE mail_refusals (
    reason     TEXT NOT NULL UNIQUE,
    is_final   INTEGER NOT NULL,         -- the letter was given up
    at         INTEGER NOT NULL
) STRICT;

-- What a page needs to know of a mailed link, also once the link is dead. A row opens nothing.
CREATE TABLE link_trails (
    hash        BLOB NOT NULL UNIQUE,
    user_id     BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    email       TEXT NOT NULL,           -- where the link was sent
    purpose     TEXT NOT NULL,
    destination TEXT,
    at          INTEGER NOT NULL
) STRICT;
CREATE INDEX link_trails_by_user ON link_trails (user_id);

CREATE TABLE passkeys (
    id            BLOB NOT NULL UNIQUE,
    user_id       BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    credential_id BLOB NOT NULL UNIQUE,
    public_key    TEXT NOT NULL,         -- the JSON of webauthn-rs's credential, version 5
    counter       INTEGER NOT NULL,
    site          TEXT,                  -- the host name that it is bound to; NULL: suspended
    name          TEXT NOT NULL,
    created_at    INTEGER NOT NULL,
    last_used_at  INTEGER
) STRICT;
CREATE INDEX passkeys_by_user ON passkeys (user_id);

-- Accounts at sign-in providers.
CREATE TABLE identities (
    id           BLOB NOT NULL UNIQUE,
    user_id      BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    realm        TEXT NOT NULL,          -- the provider's kind, or for `oidc` its issuer
    subject      TEXT NOT NULL,
    email        TEXT,
    created_at   INTEGER NOT NULL,
    last_used_at INTEGER,
    UNIQUE (realm, subject)
) STRICT;
CREATE INDEX identities_by_user ON identities (user_id);

-- The email is in the ticket, which only the client holds.
CREATE TABLE mailed_codes (
    ticket_hash   BLOB NOT NULL,
    code_tag      BLOB NOT NULL,
    wrong_guesses INTEGER NOT NULL,      -- with this ticket, at any of its codes
    expires_at    INTEGER NOT NULL
) STRICT;
CREATE INDEX mailed_codes_by_ticket ON mailed_codes (ticket_hash);

-- Tickets that have done their work. The expiry comes first, which keeps inserts at the index's end.
CREATE TABLE spent_tickets (
    expires_at INTEGER NOT NULL,
    hash       BLOB NOT NULL,
    UNIQUE (expires_at, hash)
) STRICT;

-- One row: the last restore or failover. Earlier tickets may have been spent in what was lost.
CREATE TABLE ticket_horizon (at INTEGER NOT NULL) STRICT;
INSERT INTO ticket_horizon VALUES (0);

CREATE TABLE api_keys (
    id           BLOB NOT NULL UNIQUE,
    name         TEXT NOT NULL UNIQUE COLLATE NOCASE,
    hash         BLOB NOT NULL UNIQUE,
    scopes       TEXT NOT NULL,          -- names between spaces, as every set is
    created_at   INTEGER NOT NULL,
    expires_at   INTEGER,
    last_used_at INTEGER
) STRICT;

-- What the shop's programs are told. Each row holds the user as they were then.
CREATE TABLE events (
    position       INTEGER PRIMARY KEY AUTOINCREMENT,
    type           TEXT NOT NULL,
    at             INTEGER NOT NULL,
    user_id        BLOB NOT NULL,
    email          TEXT NOT NULL,
    name           TEXT,
    role           TEXT NOT NULL,
    totp_enabled   INTEGER NOT NULL,
    email_verified INTEGER NOT NULL,
    disabled       INTEGER NOT NULL,
    external_id    TEXT,
    created_at     INTEGER NOT NULL,
    update_json    TEXT
) STRICT;

-- One row. A cursor before this position has missed something.
CREATE TABLE event_horizon (position INTEGER NOT NULL) STRICT;
INSERT INTO event_horizon VALUES (0);

CREATE TABLE webhooks (
    id                   BLOB NOT NULL UNIQUE,
    url                  TEXT NOT NULL UNIQUE,
    types                TEXT NOT NULL,
    created_at           INTEGER NOT NULL,
    disabled             INTEGER NOT NULL DEFAULT 0,
    waits_until          INTEGER,
    outage               INTEGER NOT NULL DEFAULT 0,
    position             INTEGER NOT NULL, -- later events have yet to be tried
    sealed_secret        BLOB NOT NULL,
    sealed_former_secret BLOB,
    rotated_at           INTEGER
) STRICT;

-- The tries that failed, and the latest that did not.
CREATE TABLE deliveries (
    position       INTEGER NOT NULL REFERENCES events (position) ON DELETE CASCADE,
    webhook_id     BLOB NOT NULL REFERENCES webhooks (id) ON DELETE CASCADE,
    delivered      INTEGER NOT NULL,
    tries          INTEGER NOT NULL,
    first_tried_at INTEGER NOT NULL,
    last_tried_at  INTEGER NOT NULL,
    last_answer    TEXT NOT NULL,
    next_try_at    INTEGER,
    UNIQUE (position, webhook_id)
) STRICT;
CREATE INDEX deliveries_by_webhook ON deliveries (webhook_id, delivered, next_try_at);

-- Programs that sign in through us by OpenID Connect.
CREATE TABLE clients (
    id               BLOB NOT NULL UNIQUE,
    name             TEXT NOT NULL UNIQUE COLLATE NOCASE,
    redirects        TEXT NOT NULL,      -- between spaces
    logout_redirects TEXT NOT NULL,
    secret_hash      BLOB,               -- NULL: public
    is_own           INTEGER NOT NULL,
    roles            TEXT NOT NULL,
    created_at       INTEGER NOT NULL
) STRICT;

-- These three are set for a client's session.
ALTER TABLE sessions ADD COLUMN client_id BLOB REFERENCES clients (id);
ALTER TABLE sessions ADD COLUMN scopes TEXT;
ALTER TABLE sessions ADD COLUMN parent_id BLOB;

-- As signing_keys, for ID tokens: RSA, with the public half in PKCS #1.
CREATE TABLE id_token_keys (
    id                 BLOB NOT NULL UNIQUE,
    public_key         BLOB NOT NULL,
    sealed_private_key BLOB,
    created_at         INTEGER NOT NULL,
    expires_at         INTEGER,
    CHECK ((sealed_private_key IS NULL) = (expires_at IS NOT NULL))
) STRICT;
CREATE UNIQUE INDEX one_key_signs_id_tokens ON id_token_keys ((expires_at IS NULL)) WHERE expires_at IS NULL;

-- What a search may begin, besides users.email. The function is Jocoso's own.
CREATE TABLE search_terms (
    term     TEXT NOT NULL,
    user_seq INTEGER NOT NULL,
    PRIMARY KEY (term, user_seq)
) STRICT, WITHOUT ROWID;
INSERT OR IGNORE INTO search_terms SELECT value, seq FROM users, json_each(terms_of(email, name)) ORDER BY 1, 2;

-- For the console's chart. Unlike the log, this is not rationed.
CREATE TABLE hourly_counts (
    at    INTEGER NOT NULL,              -- the start of the hour
    event TEXT NOT NULL,
    count INTEGER NOT NULL,
    UNIQUE (at, event)
) STRICT;
INSERT INTO hourly_counts
SELECT at - at % 3600000, event, count(*) FROM audit
WHERE event IN ('login', 'registered', 'login_failed', 'totp_failed') GROUP BY 1, 2;

-- The mail server's last refusal for each recipient, until a letter gets through.
CREATE TABLE bounces (
    account_tag BLOB NOT NULL UNIQUE,
    reason      TEXT NOT NULL,
    at          INTEGER NOT NULL
) STRICT;

CREATE TABLE invitations (
    id         BLOB NOT NULL UNIQUE,     -- which the user will have
    email      TEXT NOT NULL UNIQUE,
    name       TEXT,
    role       TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    expires_at INTEGER NOT NULL,
    hash       BLOB NOT NULL UNIQUE,
    invited_by BLOB REFERENCES users (id) ON DELETE CASCADE
) STRICT;

-- These find what is held about one person.
CREATE INDEX events_by_user ON events (user_id);
CREATE INDEX audit_of_deleted ON audit (email) WHERE event = 'user_deleted';
CREATE INDEX audit_by_staff ON audit (actor) WHERE actor_email IS NOT NULL AND actor_email IS NOT email;

-- Erasures after which the file has yet to be rewritten, or its log to be emptied.
CREATE TABLE pending_scrubs (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    is_rewritten INTEGER NOT NULL DEFAULT 0
) STRICT;

-- Whose sessions have lately changed, so that a server knows which answers it may no longer reuse.
-- Triggers write this, so no statement of any program can leave it out.
CREATE TABLE entry_changes (
    position INTEGER PRIMARY KEY,
    owner    INTEGER                     -- users.seq; NULL: everyone
) STRICT;
INSERT INTO entry_changes VALUES (1, NULL);
CREATE TRIGGER session_changed AFTER UPDATE ON sessions BEGIN INSERT INTO entry_changes VALUES (NULL, old.user_seq); END;
CREATE TRIGGER session_ended AFTER DELETE ON sessions BEGIN INSERT INTO entry_changes VALUES (NULL, old.user_seq); END;
CREATE TRIGGER owner_changed AFTER UPDATE ON users BEGIN INSERT INTO entry_changes VALUES (NULL, old.seq); END;
CREATE TRIGGER owner_deleted AFTER DELETE ON users BEGIN INSERT INTO entry_changes VALUES (NULL, old.seq); END;
CREATE TRIGGER key_changed AFTER UPDATE ON signing_keys BEGIN INSERT INTO entry_changes VALUES (NULL, NULL); END;
CREATE TRIGGER key_deleted AFTER DELETE ON signing_keys BEGIN INSERT INTO entry_changes VALUES (NULL, NULL); END;
CREATE TRIGGER entry_changes_stay_few AFTER INSERT ON entry_changes WHEN new.position % 128 = 0
BEGIN DELETE FROM entry_changes WHERE position <= new.position - 128; END;
