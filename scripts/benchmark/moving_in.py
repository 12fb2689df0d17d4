"""The time and memory of `user import`."""

import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from figures import Figures
from jocoso import BINARY, hash_seconds, new_shop, write_users
from server import megabytes

SIZES = (100_000, 1_000_000)
MOST_ROUNDS = 3


def run(work: Path, rounds: int, _seconds: int) -> None:
    figures = Figures()
    password_hash = new_shop(work / "reference")
    for users in SIZES:
        write_users(work / f"{users}.csv", users, password_hash)
    for _ in range(min(rounds, MOST_ROUNDS)):
        figures.add("seconds for 25 hashes", 25 * hash_seconds(work / "reference"))
        for users in SIZES:
            seconds, peak = timed_import(work / "shop", work / f"{users}.csv")
            figures.add(f"seconds to import {users:,}", seconds)
            figures.add(f"peak MB to import {users:,}", peak)
            shutil.rmtree(work / "shop")
    figures.print_medians()
    few, many = (f"seconds to import {users:,}" for users in SIZES)
    figures.print_ratio(few, "seconds for 25 hashes", at_most=1)
    figures.print_ratio(many, few, at_most=12)


def timed_import(directory: Path, file: Path) -> tuple[float, float]:
    start = time.perf_counter()
    command = [BINARY, "--data-dir", str(directory), "user", "import", str(file)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    # The peak that `wait` reports would include this script's own, from before the exec.
    peak = 0.0
    while process.poll() is None:
        with suppress(IndexError):
            peak = megabytes(process.pid, "VmHWM")
        time.sleep(0.01)
    if process.returncode != 0:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, peak
