"""`user prune` beside a running server."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from activity import seed_activity
from figures import Figures
from jocoso import ADMIN, Jocoso, run
from plan import Plan
from server import PASSWORD, running

PRUNED = 100_000


def run_both(work: Path, plan: Plan) -> None:
    figures = Figures()
    for name, flags in [("Deleting", []), ("Erasing", ["--erase"])]:
        shop = Jocoso(work / name, plan.size(PRUNED) + 2000, 0, has_fields=True)
        seed_activity(shop)
        with running(shop):
            seconds, slowest = prune_beside_refreshes(shop, flags)
        figures.add(f"{name}: Seconds", seconds)
        figures.add(f"{name}: Slowest refresh, ms", slowest * 1000)
    rows = ["Seconds", "Slowest refresh, ms"]
    figures.print_pair(f"Pruning {shop.users:,} users", "Erasing", "Deleting", rows=rows)


def prune_beside_refreshes(shop: Jocoso, flags: list[str]) -> tuple[float, float]:
    token = shop.call("POST", "/auth/login", {"email": ADMIN, "password": PASSWORD})["refreshToken"]
    start, slowest = time.perf_counter(), 0.0
    with ThreadPoolExecutor() as pool:
        pruning = pool.submit(run, shop.directory, "user", "prune", "--unconfirmed", "-y", *flags)
        while not pruning.done():
            asked = time.perf_counter()
            token = shop.call("POST", "/auth/refresh", {"refreshToken": token})["refreshToken"]
            slowest = max(slowest, time.perf_counter() - asked)
            time.sleep(0.02)
        pruning.result()
    return time.perf_counter() - start, slowest
