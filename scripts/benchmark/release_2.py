"""Release 2 of Jocoso, built from this repository's history."""

import os
import shutil
from pathlib import Path

import cargo
from jocoso import Jocoso

COMMIT = "9482e9b"


def binary() -> str:
    if named := os.environ.get("RELEASE_2_BIN"):
        if not os.access(named, os.X_OK):
            raise SystemExit(f"RELEASE_2_BIN names {named}, which is not a program")
        return os.path.abspath(named)
    kept = Path(f"target/jocoso-{COMMIT}").resolve()
    if not kept.exists():
        sources = kept.with_suffix(".sources")
        cargo.check_out(COMMIT, sources)
        cargo.build(sources).rename(kept)
        shutil.rmtree(sources)
    return str(kept)


class Release2(Jocoso):
    name = "Release 2"
    # Its proxies asked this.
    gate_path = "/auth/verify"

    def __init__(self, directory: Path, users: int, rounds: int) -> None:
        super().__init__(directory, users, rounds, binary())
