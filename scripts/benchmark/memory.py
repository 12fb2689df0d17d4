"""Resident memory, on the defaults and with everything on, beside PocketBase and Better Auth."""

import time
from pathlib import Path

import better_auth
import passkeys
import pocketbase
from better_auth import BetterAuth
from everything import Everything, other_ends
from figures import Figures, print_table
from jocoso import Jocoso
from load import login_flood, requests_per_second
from plan import Plan
from pocketbase import PocketBase
from server import USERS, RefreshingServer, Server, running

MOST_ROUNDS = 2
SECONDS_TO_SETTLE = 2
STARTED, USED, PEAK = "idle after the start", "idle after first use", "at peak"
DESCRIBED, REGISTERED = "idle after `/openapi.json`", "idle after a new password"


def run(work: Path, plan: Plan) -> None:
    figures, rounds = Figures(), min(plan.rounds, MOST_ROUNDS)
    with other_ends() as ends:
        full = Everything(work / "everything", USERS, rounds, ends)
        servers = [
            BetterAuth(work / "better-auth"),
            PocketBase(work / "pocketbase"),
            Jocoso(work / "jocoso", USERS, rounds),
            full,
        ]

        def record(moment: str, field: str) -> None:
            time.sleep(SECONDS_TO_SETTLE)
            for server in servers:
                figures.add(f"{server.name} {moment}", server.megabytes(field))

        with running(*servers):
            record(STARTED, "VmRSS")
            for server in servers:
                server.log_in(0)
            full.use_each_feature()
            record(USED, "VmRSS")
            for server in servers:
                if isinstance(server, Jocoso):
                    server.call("GET", "/openapi.json")
            record(DESCRIBED, "VmRSS")
            for server in servers:
                server.register("new@example.com")
            record(REGISTERED, "VmRSS")
            for server in servers:
                work_hard(server, rounds, plan.seconds)
            record(PEAK, "VmHWM")
    report(figures)


def work_hard(server: Server, rounds: int, seconds: int) -> None:
    """Every load of the other parts that this server can take."""
    keys = passkeys.enrol(server) if isinstance(server, Jocoso) else []
    for _ in range(rounds):
        if isinstance(server, Jocoso):
            server.renew_access_tokens()
            passkeys.sign_ins_per_second(server, keys, seconds)
        requests_per_second(server.reads(), seconds)
        if isinstance(server, RefreshingServer):
            requests_per_second(server.refreshes(), seconds)
        with login_flood(server.log_in):
            requests_per_second(server.reads(), seconds, may_stall=True)


def report(figures: Figures) -> None:
    print_table(
        ["Memory, MB", "Jocoso", pocketbase.TITLE, "Ratio", better_auth.TITLE, "Ratio"],
        (
            [
                f"{title}, {moment}",
                *figures.compared(f"{ours} {moment}", f"{PocketBase.name} {moment}"),
                *figures.compared(f"{ours} {moment}", f"{BetterAuth.name} {moment}")[1:],
            ]
            for title, ours in [("The defaults", Jocoso.name), ("Everything on", Everything.name)]
            for moment in (STARTED, USED, DESCRIBED, REGISTERED, PEAK)
        ),
    )
