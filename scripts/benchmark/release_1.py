"""Release 1 of Jocoso, built from this repository's history."""

import os
import shutil
from pathlib import Path

import cargo
from jocoso import Jocoso

COMMIT = "d36430d"


def binary() -> str:
    if named := os.environ.get("RELEASE_1_BIN"):
        if not os.access(named, os.X_OK):
            raise SystemExit(f"RELEASE_1_BIN names {named}, which is not a program")
        return os.path.abspath(named)
    kept = Path(f"target/jocoso-{COMMIT}").resolve()
    if not kept.exists():
        sources = kept.with_suffix(".sources")
        cargo.check_out(COMMIT, sources)
        cargo.build(sources).rename(kept)
        shutil.rmtree(sources)
    return str(kept)


class Release1(Jocoso):
    name = "Release 1"
    by_password = ("second_factor", 0)

    def __init__(self, directory: Path, users: int, rounds: int) -> None:
        super().__init__(directory, users, rounds, binary())
