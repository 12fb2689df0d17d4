-- A session keeps what its user showed: the sum of the numbers of `Method`.
ALTER TABLE sessions RENAME COLUMN second_factor TO methods;
UPDATE sessions SET methods = 1 + 2 * methods;
ALTER TABLE sessions ADD COLUMN confirmed_at INTEGER;
-- When the unspent token was last handed out, and whether it has yet to come back.
ALTER TABLE sessions ADD COLUMN offered_at INTEGER;
ALTER TABLE sessions ADD COLUMN is_unseen INTEGER NOT NULL DEFAULT 0;
-- The last IP address, other than `ip`, that showed that token.
ALTER TABLE sessions ADD COLUMN other_ip TEXT;
