"""A million users and sessions, against ten thousand. Both have everything on, and three fields."""

from collections.abc import Sequence
from pathlib import Path

from activity import seed_activity
from everything import Everything, OtherEnds, other_ends
from figures import Figures
from jocoso import Jocoso
from load import requests_per_second
from owner import Owner, lookups, seconds_to_ask, seconds_to_erase
from plan import Plan
from server import USERS, running

MANY = 1_000_000


def run(work: Path, plan: Plan) -> None:
    with other_ends() as ends:
        compare(work, plan, ends)


def compare(work: Path, plan: Plan, ends: OtherEnds) -> None:
    figures = Figures()
    sizes = (USERS, plan.size(MANY))
    few, many = (Everything(work / str(it), it, plan.rounds, ends, has_fields=True) for it in sizes)
    for shop in (few, many):
        figures.add(at("Database, MB", shop), database_megabytes(shop))
        seed_activity(shop)
        figures.add(at("Database with a month's log, MB", shop), database_megabytes(shop))
    with running(few, many):
        for shops in plan.turns([few, many]):
            for shop in shops:
                shop.renew_access_tokens()
                requests_per_second(shop.reads(), 1)
            for name, work_for in [
                ("`/auth/me` a second", Jocoso.reads),
                ("Refreshes a second", Jocoso.refreshes),
                ("Pages of 50 from the admin list a second", Jocoso.admin_pages),
            ]:
                for shop in shops:
                    figures.add(at(name, shop), requests_per_second(work_for(shop), plan.seconds))
            look_up(figures, shops, plan.seconds)
        for shop in (few, many):
            figures.add(at("Erasing a user, seconds", shop), seconds_to_erase(shop))
    rows = dict.fromkeys(name.partition(": ")[2] for name in figures.samples)
    figures.print_pair("", f"{many.users:,} users", f"{few.users:,} users", rows=rows)


def at(name: str, shop: Jocoso) -> str:
    return f"{shop.users:,} users: {name}"


def look_up(figures: Figures, shops: Sequence[Jocoso], seconds: int) -> None:
    """One round of the owner's lookups."""
    wanted = {shop: lookups(shop) for shop in shops}
    for name in wanted[shops[0]]:
        for shop in shops:
            rate = requests_per_second(Owner(shop).work(*wanted[shop][name]), seconds)
            figures.add(at(f"{name[0].upper()}{name[1:]}, a second", shop), rate)
    for shop in shops:
        took = Owner(shop).seconds_to_find_nobody()
        figures.add(at("An API search that finds nobody, ms", shop), took * 1000)
        figures.add(at("The slowest `audit` or `user show`, ms", shop), seconds_to_ask(shop) * 1000)


def database_megabytes(server: Jocoso) -> float:
    return (server.directory / "jocoso.db").stat().st_size / 2**20
