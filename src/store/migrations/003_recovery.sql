-- For an account that moved to its email by a link alone: until when that inbox cannot open it.
ALTER TABLE users ADD COLUMN barred_until INTEGER;
UPDATE users SET ownership = 5, barred_until = undoing.ends_at
FROM (SELECT user_id, max(expires_at) AS ends_at FROM links WHERE purpose = 'undo_email_change' GROUP BY 1) undoing
WHERE id = undoing.user_id AND ownership IN (1, 2) AND email_verified;

-- Whether the account has ever had a way in. If not, only the shop has written to it.
ALTER TABLE users ADD COLUMN was_held INTEGER NOT NULL DEFAULT 1;
UPDATE users SET was_held = 0
WHERE ownership != 0 AND credential_version = 0 AND password_hash IS NULL AND sealed_totp_secret IS NULL
  AND id NOT IN (SELECT user_id FROM passkeys UNION ALL SELECT user_id FROM identities);

-- Whether a provider that proves the account's email is linked with no further step.
ALTER TABLE users ADD COLUMN links_automatically INTEGER NOT NULL DEFAULT 1;
UPDATE users SET links_automatically = 0
WHERE id IN (SELECT user_id FROM audit WHERE event IN ('email_change_undone', 'identity_unlinked'));

-- The admin who was given the link, to pass it on.
ALTER TABLE links ADD COLUMN handed_to BLOB REFERENCES users (id) ON DELETE CASCADE;
CREATE INDEX links_handed_over ON links (handed_to) WHERE handed_to IS NOT NULL;

-- The account that had the email when the code was sent, if one did.
ALTER TABLE mailed_codes ADD COLUMN user_id BLOB REFERENCES users (id) ON DELETE CASCADE;
CREATE INDEX mailed_codes_by_user ON mailed_codes (user_id) WHERE user_id IS NOT NULL;

-- A query may hold a token. So the whole is sealed, and `destination` is what precedes the query.
ALTER TABLE link_trails ADD COLUMN sealed_destination BLOB;
UPDATE link_trails SET destination = NULL WHERE instr(destination, 'token=') OR instr(destination, 'token%3D');
INSERT INTO pending_scrubs (is_rewritten) SELECT 0 WHERE changes() > 0;
ALTER TABLE pending_scrubs ADD COLUMN asked_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE pending_scrubs ADD COLUMN failure TEXT;
UPDATE pending_scrubs SET asked_at = unixepoch() * 1000;

-- Hashes, one after another, of the last tokens of the sessions that this one has replaced.
ALTER TABLE sessions ADD COLUMN replaced_tokens BLOB;
ALTER TABLE sessions ADD COLUMN replaced_at INTEGER;

-- A client's session could give sessions too. Those now end with the browser's that began it all.
WITH RECURSIVE forebears (child, id) AS (
    SELECT s.id, p.parent_id FROM sessions s JOIN sessions p ON p.id = s.parent_id
    UNION SELECT f.child, p.parent_id FROM forebears f JOIN sessions p ON p.id = f.id)
UPDATE sessions SET parent_id = f.id FROM forebears f
WHERE f.child = sessions.id AND f.id IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM sessions p WHERE p.id = f.id AND p.parent_id IS NOT NULL);

-- For the log's filters: by IP address, by the operator, an API key or an erased user, and by an
-- email that an account has left or has yet to get.
CREATE INDEX audit_by_ip ON audit (ip) WHERE ip IS NOT NULL;
CREATE INDEX audit_by_nameless ON audit (actor) WHERE actor_email IS NULL AND actor != 'anonymous';
CREATE INDEX audit_of_other_emails
ON audit (CASE event WHEN 'email_change_undone' THEN substr(detail, 6) ELSE email END)
WHERE event IN ('email_changed', 'email_change_undone', 'email_released', 'user_deleted', 'user_invited');

-- The hash of the invitation, or of the awaited link, that a letter carries.
ALTER TABLE outbox ADD COLUMN token_hash BLOB;
CREATE INDEX outbox_tokens ON outbox (token_hash) WHERE token_hash IS NOT NULL;

-- The tag of the email whose reader is waiting for this letter, if one is.
ALTER TABLE outbox ADD COLUMN awaited_by BLOB;
ALTER TABLE outbox ADD COLUMN last_refusal TEXT;
ALTER TABLE outbox ADD COLUMN queued_at INTEGER NOT NULL DEFAULT 0;
UPDATE outbox SET queued_at = due_at;
CREATE INDEX outbox_awaited ON outbox (awaited_by) WHERE awaited_by IS NOT NULL;

-- For mail: the same for all spellings of an email that reach one inbox.
ALTER TABLE attempts ADD COLUMN inbox_tag BLOB;
CREATE INDEX attempts_by_inbox ON attempts (inbox_tag, kind, at) WHERE inbox_tag IS NOT NULL;

-- A JSON object of the shop's own fields: texts, and true for each consent that stands.
ALTER TABLE users ADD COLUMN fields TEXT;
ALTER TABLE events ADD COLUMN fields TEXT;

-- Each time that a consent was given or withdrawn.
CREATE TABLE consents (
    id       INTEGER PRIMARY KEY,
    user_id  BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    field    TEXT NOT NULL,
    given    INTEGER NOT NULL,
    words    TEXT,                       -- as shown, so NULL for a withdrawal or an import
    language TEXT,
    way      TEXT NOT NULL,
    at       INTEGER NOT NULL,
    wording  BLOB                        -- the hash of the words that were in force, if it was given
) STRICT;
CREATE INDEX consents_by_user ON consents (user_id, field);

-- One row. Counting a million users would slow the console's first page.
CREATE TABLE head_count (total INTEGER NOT NULL) STRICT;
INSERT INTO head_count SELECT count(*) FROM users;

-- When each account arrived by an import, or last used a session that has since ended.
CREATE TABLE last_uses (
    user_seq INTEGER PRIMARY KEY REFERENCES users (seq) ON DELETE CASCADE,
    at       INTEGER NOT NULL
) STRICT;
CREATE TRIGGER session_last_used AFTER DELETE ON sessions BEGIN
    INSERT INTO last_uses SELECT seq, old.rotated_at FROM users WHERE seq = old.user_seq
    ON CONFLICT DO UPDATE SET at = max(at, excluded.at);
END;
-- So far only the log knows. Whom it does not show may have been here just before it begins, or
-- have come with the last import.
INSERT INTO last_uses
SELECT seq, coalesce(
    (SELECT max(at) FROM audit WHERE user_id = u.id AND +event IN ('login', 'logout', 'registered', 'user_created')),
    (SELECT max(at) FROM audit WHERE event = 'users_imported'),
    (SELECT at FROM audit ORDER BY id LIMIT 1),
    created_at)
FROM users u;
UPDATE last_uses SET at = max(last_uses.at, known.at)
FROM (SELECT seq, max(at) AS at FROM known_networks JOIN users ON id = user_id GROUP BY seq) known
WHERE user_seq = known.seq;

-- For erasing many people at once.
CREATE INDEX links_by_email ON links (email);
CREATE INDEX audit_of_nobody ON audit (ip) WHERE user_id IS NULL AND ip IS NOT NULL;

-- Where a client is told that a session has ended, and how that receiver is doing.
ALTER TABLE clients ADD COLUMN backchannel_logout TEXT;
ALTER TABLE clients ADD COLUMN waits_until INTEGER;
ALTER TABLE clients ADD COLUMN outage INTEGER NOT NULL DEFAULT 0;
ALTER TABLE clients ADD COLUMN last_failure TEXT;

-- Each sign-in to such a client, until it has been told of its end. It outlives both sessions, and the user.
CREATE TABLE logouts (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    client_id  BLOB NOT NULL REFERENCES clients (id) ON DELETE CASCADE,
    user_id    BLOB NOT NULL,
    session_id BLOB,                     -- the client's; NULL: all that the user has there
    parent_id  BLOB NOT NULL,            -- the browser's
    due_at     INTEGER NOT NULL,         -- the session's latest end, until something ends it sooner
    tries      INTEGER NOT NULL DEFAULT 0,
    tried_at   INTEGER,                  -- for the first time
    methods    INTEGER,                  -- these two are the sign-in's, unless it has ended unseen
    signed_in_at INTEGER
) STRICT;
CREATE INDEX logouts_by_user ON logouts (user_id, client_id);
CREATE INDEX logouts_by_due ON logouts (client_id, due_at);

-- The client for which each delivery is signed too.
ALTER TABLE webhooks ADD COLUMN client_id BLOB REFERENCES clients (id) ON DELETE SET NULL;

-- The hash of the API key that sent it, if one did.
ALTER TABLE invitations ADD COLUMN key_hash BLOB;
UPDATE invitations SET key_hash = (
    SELECT iif(actor GLOB 'api-key:*',
               coalesce((SELECT hash FROM api_keys k WHERE 'api-key:' || name = actor AND k.created_at <= at), x''),
               NULL)
    FROM audit WHERE user_id = invitations.id AND +event = 'user_invited' ORDER BY id DESC LIMIT 1);
UPDATE invitations SET key_hash = x'' WHERE invited_by IS NULL
    AND NOT EXISTS (SELECT 1 FROM audit WHERE user_id = invitations.id AND +event = 'user_invited');
-- Their key has been rotated or removed since, or the log no longer says whether one sent them.
UPDATE invitations SET expires_at = min(expires_at, unixepoch() * 1000), hash = randomblob(32) WHERE key_hash = x'';
