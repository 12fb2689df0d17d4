"""Runs the parts of the benchmark. Tables go to standard output, and progress to standard error."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import building
import checks
import known_browser
import logins
import memory
import moving_in
import overload
import proxies
import pruning
import scale
import since_release_2
from plan import Plan

USUAL_PARTS = {
    "checks": checks.run,
    "proxies": proxies.run,
    "logins": logins.run,
    "known-browser": known_browser.run,
    "memory": memory.run,
    "release-2": since_release_2.run,
    "import": moving_in.beside_release_2,
    "overload": overload.run,
}
LONG_PARTS = {
    "scale": scale.run,
    "large-import": moving_in.a_million,
    "prune": pruning.run_both,
    "build": building.run,
}
PARTS = USUAL_PARTS | LONG_PARTS


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "--only",
        choices=PARTS,
        action="extend",
        nargs="+",
        metavar="PART",
        help=f"default: {', '.join(USUAL_PARTS)}; only when named: {', '.join(LONG_PARTS)}",
    )
    parser.add_argument(
        "--rounds",
        type=int,
        default=5,
        choices=range(1, 9),
        help="default: 5; the parts that hash or import stop at 3",
    )
    parser.add_argument(
        "--seconds",
        type=int,
        default=2,
        choices=range(1, 11),
        metavar="1..10",
        help="of each load (default: 2)",
    )
    parser.add_argument(
        "--quick", action="store_true", help="one short round, only to see that the parts work"
    )
    options = parser.parse_args()
    plan = Plan(1, 1, True) if options.quick else Plan(options.rounds, options.seconds, False)
    Path("target").mkdir(exist_ok=True)
    for name in options.only or USUAL_PARTS:
        print(f"\n## {name}", flush=True)
        start = time.perf_counter()
        # Not in /tmp, which may be memory, where a flush costs nothing.
        with tempfile.TemporaryDirectory(dir="target") as work:
            PARTS[name](Path(work).resolve(), plan)
        print(f"  {name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
