"""A million users and sessions, against ten thousand."""

from contextlib import ExitStack
from pathlib import Path

from figures import Figures
from jocoso import Jocoso
from load import requests_per_second
from server import USERS

MANY = 1_000_000


def run(work: Path, rounds: int, seconds: int) -> None:
    figures = Figures()
    servers = [Jocoso(work / str(users), users, rounds) for users in (USERS, MANY)]
    size = (servers[1].directory / "jocoso.db").stat().st_size
    figures.add(f"database MB at {MANY:,}", size / 2**20)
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
            servers.reverse()
    figures.print_medians()
    for name in ("reads/s", "refreshes/s", "admin pages/s"):
        figures.print_ratio(f"{name} at {MANY:,}", f"{name} at {USERS:,}", at_least=0.8)
