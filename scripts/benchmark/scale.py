"""A million users and sessions, against ten thousand."""

from contextlib import ExitStack
from pathlib import Path

from activity import seed_activity
from figures import Figures
from jocoso import Jocoso
from load import requests_per_second
from owner import Owner, lookups, seconds_to_erase
from server import USERS

MANY = 1_000_000


def run(work: Path, rounds: int, seconds: int) -> None:
    figures = Figures()
    servers = [Jocoso(work / str(users), users, rounds) for users in (USERS, MANY)]
    figures.add(f"database MB at {MANY:,}", database_megabytes(servers[1]))
    for server in servers:
        seed_activity(server)
    figures.add(f"database MB with a month's log at {MANY:,}", database_megabytes(servers[1]))
    with ExitStack() as cleanup:
        for server in servers:
            cleanup.callback(server.stop)
            server.start()
        for _ in range(rounds):
            for server in servers:
                server.renew_access_tokens()
                requests_per_second(server.reads(), 1)
            for name, work_for in [
                ("reads/s", Jocoso.reads),
                ("refreshes/s", Jocoso.refreshes),
                ("admin pages/s", Jocoso.admin_pages),
            ]:
                for server in servers:
                    rate = requests_per_second(work_for(server), seconds)
                    figures.add(f"{name} at {server.users:,}", rate)
            looked_up = look_up(figures, servers, seconds)
            servers.reverse()
        for server in servers:
            figures.add(f"seconds to erase a user at {server.users:,}", seconds_to_erase(server))
    figures.print_medians()
    for name in ("reads/s", "refreshes/s", "admin pages/s"):
        figures.print_ratio(f"{name} at {MANY:,}", f"{name} at {USERS:,}", at_least=0.8)
    for name in looked_up:
        figures.print_ratio(f"{name}/s at {USERS:,}", f"{name}/s at {MANY:,}", at_most=2)


def look_up(figures: Figures, servers: list[Jocoso], seconds: int) -> list[str]:
    """One round of the owner's lookups. Returns their names."""
    plans = [(server, lookups(server)) for server in servers]
    names = list(plans[0][1])
    for name in names:
        for server, plan in plans:
            rate = requests_per_second(Owner(server).work(*plan[name]), seconds)
            figures.add(f"{name}/s at {server.users:,}", rate)
    for server in servers:
        took = Owner(server).seconds_to_find_nobody()
        figures.add(f"ms for an API search that finds nobody at {server.users:,}", took * 1000)
    return names


def database_megabytes(server: Jocoso) -> float:
    return (server.directory / "jocoso.db").stat().st_size / 2**20
