"""Today's binary beside release 2's, each on a database that it made."""

from collections.abc import Callable
from pathlib import Path

from figures import Figures
from jocoso import Jocoso
from load import Work, requests_per_second
from plan import Plan
from release_2 import Release2
from server import USERS, running

LOADS: dict[str, Callable[[Jocoso], Work]] = {
    "`/health`": lambda shop: shop.reads("/health"),
    "`/auth/me`": Jocoso.reads,
    "`/auth/verify`": lambda shop: shop.reads("/auth/verify"),
    "The gate": lambda shop: shop.reads(shop.gate_path),
    "Refreshes": Jocoso.refreshes,
}


def run(work: Path, plan: Plan) -> None:
    figures = Figures()
    both = [Jocoso(work / "new", USERS, plan.rounds), Release2(work / "old", USERS, plan.rounds)]
    with running(*both):
        for shop in both:
            shop.renew_access_tokens()
            requests_per_second(shop.reads(), 1)
        for shops in plan.turns(both):
            for row, work_for in LOADS.items():
                for shop in shops:
                    rate = requests_per_second(work_for(shop), plan.seconds)
                    figures.add(f"{shop.name}: {row}", rate)
    figures.print_pair("A second", Jocoso.name, Release2.name, rows=LOADS)
