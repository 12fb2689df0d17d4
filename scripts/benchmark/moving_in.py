"""The time and memory of `user import`."""

import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import release_2
from figures import Figures
from jocoso import BINARY, new_shop, write_users
from plan import Plan
from server import megabytes

FEW, MANY = 100_000, 1_000_000
MOST_ROUNDS = 3


def beside_release_2(work: Path, plan: Plan) -> None:
    users = plan.size(FEW)
    imports = {"Jocoso": (BINARY, users), "Release 2": (release_2.binary(), users)}
    compare(work, plan, f"Importing {users:,} users", imports)


def a_million(work: Path, plan: Plan) -> None:
    sizes = (plan.size(MANY), plan.size(FEW))
    compare(work, plan, "Importing", {f"{users:,} users": (BINARY, users) for users in sizes})


def compare(work: Path, plan: Plan, title: str, imports: dict[str, tuple[str, int]]) -> None:
    """Each of the two imports is a binary and a number of users."""
    figures = Figures()
    password_hash = new_shop(work / "reference")
    for users in {users for _, users in imports.values()}:
        write_users(work / f"{users}.csv", users, password_hash)
    for names in plan.turns(list(imports), MOST_ROUNDS):
        for name in names:
            binary, users = imports[name]
            seconds, peak = timed_import(binary, work / "shop", work / f"{users}.csv")
            figures.add(f"{name}: Seconds", seconds)
            figures.add(f"{name}: Peak memory, MB", peak)
            shutil.rmtree(work / "shop")
    figures.print_pair(title, *imports, rows=["Seconds", "Peak memory, MB"])


def timed_import(binary: str, directory: Path, file: Path) -> tuple[float, float]:
    start = time.perf_counter()
    command = [binary, "--data-dir", str(directory), "user", "import", str(file)]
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
