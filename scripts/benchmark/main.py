"""Runs the parts of the benchmark. Tables go to standard output, and progress to standard error."""

import argparse
import tempfile
from pathlib import Path

import moving_in
import overload
import peer
import scale

PARTS = {"peer": peer.run, "scale": scale.run, "import": moving_in.run, "overload": overload.run}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="default: every part")
    parser.add_argument("--rounds", type=int, default=5, choices=range(1, 9))
    parser.add_argument("--seconds", type=int, default=3, help="of each load (default: 3)")
    options = parser.parse_args()
    Path("target").mkdir(exist_ok=True)
    for name in options.only or PARTS:
        print(f"\n## {name}", flush=True)
        # Not in /tmp, which may be memory, where a flush costs nothing.
        with tempfile.TemporaryDirectory(dir="target") as work:
            PARTS[name](Path(work).resolve(), options.rounds, options.seconds)


if __name__ == "__main__":
    main()
