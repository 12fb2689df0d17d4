"""Logins beside PocketBase's and Better Auth's, and what a flood of them does to reads."""

import os
import time
from pathlib import Path

import better_auth
import passkeys
import pocketbase
from better_auth import BetterAuth
from figures import Figures, print_table
from jocoso import Jocoso, hash_seconds
from load import login_flood, logins_per_second, requests_per_second
from plan import Plan
from pocketbase import PocketBase
from server import USERS, Server, running

MOST_ROUNDS = 3


def run(work: Path, plan: Plan) -> None:
    figures = Figures()
    node = BetterAuth(work / "better-auth")
    ours, go = Jocoso(work / "jocoso", USERS, 0), PocketBase(work / "pocketbase")
    with running(ours, go, node):
        keys = passkeys.enrol(ours)
        for servers in plan.turns([go, ours, node], MOST_ROUNDS):
            for server in servers:
                figures.add(f"{server.name} logins", logins_per_second(server.log_in))
            cores = len(os.sched_getaffinity(0))
            figures.add("hashes", cores / hash_seconds(ours.directory))
            figures.add("passkeys", passkeys.sign_ins_per_second(ours, keys, plan.seconds))
            figures.add("quiet reads", requests_per_second(ours.reads(), plan.seconds))
            for server in (ours, go):
                flood(figures, server, plan.seconds)
    report(figures)


def flood(figures: Figures, server: Server, seconds: int) -> None:
    with login_flood(server.log_in) as finished:
        time.sleep(0.5)
        before = len(finished)
        figures.add(f"{server.name} flooded reads", requests_per_second(server.reads(), seconds))
        figures.add(f"{server.name} flooding logins", (len(finished) - before) / seconds)


def report(figures: Figures) -> None:
    def row(title: str, ours: str, *peers: str) -> list[str]:
        cells = [cell for peer in peers for cell in figures.compared(ours, peer)[1:]]
        return [title, figures.median(ours), *cells, "", ""][:6]

    logins = ("PocketBase logins", "Better Auth logins")
    flooding = [figures.median(f"{name} flooding logins") for name in ("Jocoso", "PocketBase")]
    print_table(
        ["A second", "Jocoso", pocketbase.TITLE, "Ratio", better_auth.TITLE, "Ratio"],
        [
            row("Password logins (Better Auth's hash is scrypt)", "Jocoso logins", *logins),
            row("Passkey logins, against password logins", "passkeys", *logins),
            row("Reads in a login flood", "Jocoso flooded reads", "PocketBase flooded reads"),
            ["Logins in that flood", *flooding, "", "", ""],
        ],
    )
    print_table(
        ["Jocoso against itself, a second", "Measured", "Against", "Ratio"],
        [
            [
                "Logins, against what the cores can hash",
                *figures.compared("Jocoso logins", "hashes"),
            ],
            [
                "`/auth/me` in a login flood, against quiet",
                *figures.compared("Jocoso flooded reads", "quiet reads"),
            ],
        ],
    )
