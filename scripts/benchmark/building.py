"""A first release build of the last commit, beside release 2's."""

import os
import time
from pathlib import Path

import cargo
import release_2
from figures import Figures
from plan import Plan

COMMITS = {"Jocoso": "HEAD", "Release 2": release_2.COMMIT}
ROWS = ["Seconds", "Seconds of CPU time", "The binary, MB"]


def run(work: Path, _plan: Plan) -> None:
    figures = Figures()
    for commit in COMMITS.values():
        cargo.check_out(commit, work / commit)
    for name, commit in COMMITS.items():
        start, used = time.perf_counter(), cpu_seconds()
        size = cargo.build(work / commit).stat().st_size / 2**20
        values = (time.perf_counter() - start, cpu_seconds() - used, size)
        for row, value in zip(ROWS, values, strict=True):
            figures.add(f"{name}: {row}", value)
    figures.print_pair("A first release build", *COMMITS, rows=ROWS)


def cpu_seconds() -> float:
    """Of every process that this one has waited for, and of theirs."""
    times = os.times()
    return times.children_user + times.children_system
