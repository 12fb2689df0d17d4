"""Jocoso beside PocketBase, in alternating order."""

import os
import time
from contextlib import ExitStack
from pathlib import Path

import passkeys
from figures import Figures
from jocoso import Jocoso, hash_seconds, new_shop
from load import login_flood, logins_per_second, requests_per_second
from pocketbase import PocketBase
from server import USERS, Server


def run(work: Path, rounds: int, seconds: int) -> None:
    figures = Figures()
    ours, theirs = Jocoso(work / "jocoso", USERS, rounds), PocketBase(work / "pocketbase")
    servers: list[Server] = [ours, theirs]
    with ExitStack() as cleanup:
        for server in servers:
            cleanup.callback(server.stop)
        theirs.prepare(new_shop(work / "real"), new_shop(work / "cheap", cost=4))
        for server in servers:
            server.start()
        time.sleep(2)
        for server in servers:
            figures.add(f"{server.name} idle MB", server.megabytes("VmRSS"))
            # Registering loads the password dictionaries, which the peak must include.
            server.register("new@example.com")
        keys = passkeys.enrol(ours)

        for _ in range(rounds):
            ours.renew_access_tokens()
            # The host's speed drifts, so what is compared is measured back to back.
            for measure in (reads, refreshes, logins):
                for server in servers:
                    measure(server, figures, seconds)
            by_passkey = passkeys.sign_ins_per_second(ours, keys, seconds)
            figures.add("Jocoso passkey sign-ins/s", by_passkey)
            cores = len(os.sched_getaffinity(0))
            figures.add("cores ÷ one hash's time", cores / hash_seconds(ours.directory))
            servers.reverse()
        for server in (ours, theirs):
            figures.add(f"{server.name} peak MB", server.megabytes("VmHWM"))
    report(figures)


def reads(server: Server, figures: Figures, seconds: int) -> None:
    requests_per_second(server.reads(), 1)
    figures.add(f"{server.name} reads/s", requests_per_second(server.reads(), seconds))
    if isinstance(server, Jocoso):
        for path in ("/health", "/auth/verify"):
            figures.add(f"Jocoso {path}/s", requests_per_second(server.reads(path), seconds))


def refreshes(server: Server, figures: Figures, seconds: int) -> None:
    figures.add(f"{server.name} refreshes/s", requests_per_second(server.refreshes(), seconds))


def logins(server: Server, figures: Figures, seconds: int) -> None:
    name = server.name
    figures.add(f"{name} logins/s", logins_per_second(server.log_in))
    with login_flood(server.log_in) as finished:
        time.sleep(1)
        before = len(finished)
        figures.add(f"{name} reads/s in a flood", requests_per_second(server.reads(), seconds))
        figures.add(f"{name} logins/s in that flood", (len(finished) - before) / seconds)


def report(figures: Figures) -> None:
    figures.print_medians()
    for check in ("Jocoso reads/s", "Jocoso /auth/verify/s"):
        figures.print_ratio(check, "PocketBase reads/s", at_least=6)
        figures.print_ratio(check, "Jocoso /health/s", at_least=0.75)
    figures.print_ratio("Jocoso refreshes/s", "PocketBase refreshes/s", at_least=1)
    figures.print_ratio("Jocoso logins/s", "cores ÷ one hash's time", at_least=0.9)
    figures.print_ratio("Jocoso logins/s", "PocketBase logins/s")
    figures.print_ratio("Jocoso passkey sign-ins/s", "PocketBase logins/s", at_least=100)
    figures.print_ratio("Jocoso reads/s in a flood", "Jocoso reads/s", at_least=0.5)
    figures.print_ratio("Jocoso idle MB", "PocketBase idle MB", at_most=0.5)
    figures.print_ratio("Jocoso peak MB", "PocketBase peak MB", at_most=0.5)
