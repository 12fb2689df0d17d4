"""A known browser's password login, while guessers on other networks keep the queue full."""

import json
import random
import statistics
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from browser import Browser
from figures import Figures
from jocoso import Jocoso, email
from load import in_threads
from plan import Plan
from server import USERS, running

MOST_ROUNDS = 3
# More than the queue holds.
NETWORKS = 100
MOST_GUESSES_PER_NETWORK = 1000
PAUSE_WHEN_REFUSED = 0.25


def run(work: Path, plan: Plan) -> None:
    figures = Figures()
    shop = Jocoso(work / "jocoso", USERS, 0)
    shop.configure('server.trusted_proxies = ["127.0.0.1"]')
    count = 2 if plan.is_quick else 8
    with running(shop):
        first_visit = Browser(shop)
        first_visit.log_in(email(0))
        mark = first_visit.cookies["jocoso_browser"]
        for _ in range(min(plan.rounds, MOST_ROUNDS)):
            quiet = [login_seconds(shop, mark) for _ in range(count)]
            with full_queue(shop):
                flooded = []
                for _ in range(count):
                    # Or each would arrive just as the last one's core was given away.
                    time.sleep(random.uniform(0, min(quiet)))
                    flooded.append(login_seconds(shop, mark))
            for when, times in [("In the flood", flooded), ("Quiet", quiet)]:
                figures.add(f"{when}: Median, ms", statistics.median(times) * 1000)
                figures.add(f"{when}: Slowest of {count}, ms", max(times) * 1000)
    rows = ["Median, ms", f"Slowest of {count}, ms"]
    figures.print_pair("A known browser's login", "In the flood", "Quiet", rows=rows)


def login_seconds(shop: Jocoso, mark: str) -> float:
    """The browser has no session left, only the cookie by which it is known."""
    browser = Browser(shop)
    browser.cookies["jocoso_browser"] = mark
    start = time.perf_counter()
    browser.log_in(email(0))
    return time.perf_counter() - start


@contextmanager
def full_queue(shop: Jocoso) -> Iterator[None]:
    """Each guess is at a new email, so that no limit stops it before it is hashed."""
    stop, overflowed = threading.Event(), threading.Event()

    def guesser(network: int) -> None:
        origin = {"X-Forwarded-For": f"198.51.100.{network + 1}"}
        for _ in range(MOST_GUESSES_PER_NETWORK):
            guess = json.dumps({"email": f"{uuid.uuid4().hex}@example.com", "password": "a guess"})
            answer = shop.send("POST", "/auth/login", guess, origin)
            is_refused = shop.expect(answer, "a guess", 401, 503).status == 503
            if is_refused:
                overflowed.set()
            if stop.wait(PAUSE_WHEN_REFUSED if is_refused else 0):
                return

    with in_threads(guesser, NETWORKS, stop):
        if not overflowed.wait(30):
            raise SystemExit(f"{NETWORKS} networks did not fill the queue; this host needs more")
        yield
