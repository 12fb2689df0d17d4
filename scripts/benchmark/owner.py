"""What the owner looks up: searches over the API, and every page of the console."""

import json
import random
import sqlite3
import time
import uuid
from contextlib import closing
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import fields
from activity import DAYS
from browser import Browser
from jocoso import ADMIN, Jocoso, email, run
from load import Work
from names import SURNAMES
from server import READ_SESSIONS

CONSOLE = "/account/admin"
LOG = f"{CONSOLE}/log"
EVENTS = ["login", "login_failed", "token_reused"]


def lookups(shop: Jocoso) -> dict[str, tuple[list[str], str]]:
    """The paths of each, and something that only an answer with results holds."""
    positions = random.sample(range(2, shop.users + 2), READ_SESSIONS)
    with closing(sqlite3.connect(shop.directory / "jocoso.db")) as db:
        sql = "SELECT id, email FROM users WHERE seq IN (SELECT value FROM json_each(?))"
        people = db.execute(sql, [json.dumps(positions)]).fetchall()
    random.shuffle(people)
    ids, emails = [str(uuid.UUID(bytes=it)) for it, _ in people], [it for _, it in people]
    days = [datetime.now(UTC).date() - timedelta(days) for days in range(1, DAYS - 1)]
    # Each finds as many in both shops: one user, or a full page.
    searches = {
        "a whole email": emails,
        "an id": ids,
        "a phone": [fields.phone(it - 2) for it in positions],
        "a RUT": [fields.rut(it - 2) for it in positions],
        "an email's start": [it[:8] for it in emails],
        "a name's start": [it[:4].lower() for it in SURNAMES.split()],
    }
    user, entries = "@example.com", 'class="entries"'
    return {
        **{
            f"{where} searches by {what}": ([f"{path}?search={quote(it)}" for it in texts], user)
            for where, path in [("API", "/admin/users"), ("console", CONSOLE)]
            for what, texts in searches.items()
        },
        "first pages": ([CONSOLE], entries),
        "lists by role": ([f"{CONSOLE}?role={it}" for it in ("SELLER", "CUSTOMER")], user),
        "users' pages": ([f"{CONSOLE}/users/{it}" for it in ids], entries),
        "logs": ([LOG], entries),
        "logs by user": ([f"{LOG}?user={quote(it)}" for it in emails], entries),
        "logs by actor": ([f"{LOG}?by={quote(it)}" for it in emails], entries),
        "logs by IP address": ([f"{LOG}?ip=203.0.113.{it}" for it in range(250)], entries),
        "logs by event": ([f"{LOG}?event={it}" for it in EVENTS], entries),
        "logs by day": ([f"{LOG}?until={it}" for it in days], entries),
        "invitation lists": ([f"{CONSOLE}/invitations"], entries),
    }


class Owner(Browser):
    """The admin, signed in with cookies."""

    def __init__(self, shop: Jocoso) -> None:
        super().__init__(shop)
        self.log_in(ADMIN)

    def work(self, paths: list[str], mark: str) -> Work:
        """Tries some first, since wrk takes a redirect or an empty list for a success."""
        for path in paths[:20]:
            if mark not in self.get(path).text:
                raise SystemExit(f"{path} found nothing")
        return Work(self.shop.url, "cookie", [(path, self.cookie_header()) for path in paths])

    def seconds_to_find_nobody(self) -> float:
        """The API then looks inside every email and name."""
        start = time.perf_counter()
        self.get("/admin/users?search=nobody")
        return time.perf_counter() - start


def seconds_to_ask(shop: Jocoso) -> float:
    """The slowest of the operator's questions, each from the start of its process."""
    someone, took = email(shop.users // 3), []
    for question in [
        ["user", "show", someone],
        ["audit", "--user", someone],
        ["audit", "--by", someone],
        ["audit", "--by", "operator", "-n", "20"],
        ["audit", "--ip", "203.0.113.0/24", "-n", "20"],
        ["audit", "--ip", "198.51.100.0/24"],
        ["audit", "--until", "15d", "-n", "20"],
        ["audit", "--since", "1m"],
    ]:
        start = time.perf_counter()
        run(shop.directory, *question)
        took.append(time.perf_counter() - start)
    return max(took)


def seconds_to_erase(shop: Jocoso) -> float:
    start = time.perf_counter()
    run(shop.directory, "user", "delete", email(shop.users // 2), "--erase", "--yes")
    return time.perf_counter() - start
