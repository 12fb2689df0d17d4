"""Checking a session and refreshing it, beside PocketBase, Better Auth and our own `/health`."""

import time
from pathlib import Path

import better_auth
import pocketbase
from better_auth import BetterAuth
from figures import Figures, print_table
from jocoso import Jocoso
from load import Work, requests_per_second, steadily
from plan import Plan
from pocketbase import PocketBase
from server import READ_SESSIONS, USERS, RefreshingServer, running

STEADY_RATE = 100
BESIDE = f", beside {STEADY_RATE} refreshes a second"
ME, VERIFY, GATE, HEALTH = "`/auth/me`", "`/auth/verify`", "The gate", "`/health`"


def run(work: Path, plan: Plan) -> None:
    figures = Figures()
    node = BetterAuth(work / "better-auth")
    ours, go = Jocoso(work / "jocoso", USERS, plan.rounds), PocketBase(work / "pocketbase")
    with running(ours, go, node):
        ours.renew_access_tokens()
        # Node compiles what runs often, and needs a while to do so.
        requests_per_second(node.reads(), 3 * plan.seconds)
        # What is compared is measured back to back.
        reads: list[tuple[str, RefreshingServer, Work]] = [
            (go.name, go, go.reads()),
            (ME, ours, ours.reads()),
            (HEALTH, ours, ours.reads("/health")),
            (VERIFY, ours, ours.reads("/auth/verify")),
            (GATE, ours, ours.reads(ours.gate_path)),
        ]
        for turn, pair in zip(plan.turns(reads), plan.turns([ours, go]), strict=True):
            figures.add(node.name, requests_per_second(node.reads(), plan.seconds))
            for server in pair:
                requests_per_second(server.reads(), 1)
            for name, _, load in turn:
                figures.add(name, requests_per_second(load, plan.seconds))
            for name, server, load in turn:
                beside_refreshes(figures, name, server, load, plan.seconds)
            for server in pair:
                rate = requests_per_second(server.refreshes(), plan.seconds)
                figures.add(f"{server.name} refreshes", rate)
    report(figures)


def beside_refreshes(
    figures: Figures, name: str, server: RefreshingServer, load: Work, seconds: int
) -> None:
    with steadily(server.refresh, STEADY_RATE, READ_SESSIONS) as finished:
        start = time.perf_counter()
        figures.add(name + BESIDE, requests_per_second(load, seconds))
        reached = len(finished) / (time.perf_counter() - start)
    figures.add(f"{server.name} steady refreshes", reached)


def report(figures: Figures) -> None:
    def against(ours: str, theirs: str) -> list[str]:
        return [figures.median(theirs), figures.ratio(ours, theirs)]

    rows = [
        [
            check + when,
            figures.median(check + when),
            *against(check + when, HEALTH + when),
            *against(check + when, PocketBase.name + when),
            *(["", ""] if when else against(check, BetterAuth.name)),
        ]
        for when in ("", BESIDE)
        for check in (ME, VERIFY, GATE)
    ]
    ours, theirs, ratio = figures.compared("Jocoso refreshes", "PocketBase refreshes")
    rows.append(["Refreshes", ours, "", "", theirs, ratio, "", ""])
    peers = [pocketbase.TITLE, "Ratio", better_auth.TITLE, "Ratio"]
    print_table(["A second", "Jocoso", f"Its {HEALTH}", "Ratio", *peers], rows)
    ours, theirs = (figures.median(f"{it.name} steady refreshes") for it in (Jocoso, PocketBase))
    print(f"\nThe steady refreshes reached {ours} a second in Jocoso, and {theirs} in PocketBase.")
