"""A month in the life of a shop, in proportion to its users."""

import sqlite3
import time
from contextlib import closing

from jocoso import Jocoso, run

DAYS = 30
ENTRIES_PER_USER = 3
USERS_PER_SELLER = 250
INVITATIONS = 20

# Even the rarest event fills a page of the smaller shop's log, so both shops draw as much.
LOG = """
WITH RECURSIVE entry (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM entry WHERE n + 1 < :entries)
INSERT INTO audit (at, event, actor, actor_email, user_id, email, ip, user_agent, detail)
SELECT :start + n * (:end - :start) / :entries,
       CASE WHEN n % 499 = 0 THEN 'token_reused' WHEN n % 31 = 0 THEN 'registered'
            WHEN n % 11 = 0 THEN 'login_failed' WHEN n % 7 = 0 THEN 'logout' ELSE 'login' END,
       lower(printf('%s-%s-%s-%s-%s', hex(substr(id, 1, 4)), hex(substr(id, 5, 2)),
             hex(substr(id, 7, 2)), hex(substr(id, 9, 2)), hex(substr(id, 11)))),
       email, id, email, '203.0.113.' || (seq % 250), :agent, 'password'
FROM entry CROSS JOIN users ON seq = 2 + n * 7919 % :users
"""
COUNTS = """
REPLACE INTO hourly_counts SELECT at - at % 3600000, event, count(*) FROM audit
WHERE event IN ('login', 'registered', 'login_failed') GROUP BY 1, 2
"""


def seed_activity(shop: Jocoso) -> None:
    end = int(time.time() * 1000)
    start = end - DAYS * 86_400_000
    span = {"start": start, "end": end, "entries": shop.users * ENTRIES_PER_USER}
    with closing(sqlite3.connect(shop.directory / "jocoso.db")) as db, db:
        db.execute("PRAGMA cache_size = -500000")
        # The log's times must rise with its ids.
        db.execute("UPDATE audit SET at = ?", [start])
        db.execute(LOG, {**span, "users": shop.users, "agent": "browser " * 14})
        db.execute(COUNTS)
        db.execute("UPDATE users SET role = 'SELLER' WHERE seq % ? = 0", [USERS_PER_SELLER])
    for guest in range(INVITATIONS):
        run(shop.directory, "user", "invite", f"guest{guest}@example.com", "--role", "SELLER")
