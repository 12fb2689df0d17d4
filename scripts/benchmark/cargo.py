"""Building a commit of this repository in a directory of its own."""

import os
import subprocess
import sys
from pathlib import Path


def check_out(commit: str, directory: Path) -> None:
    """Also downloads its crates, so that a build's time holds no download."""
    archive = subprocess.run(["git", "archive", commit], stdout=subprocess.PIPE, check=False)
    if archive.returncode != 0:
        raise SystemExit(f"commit {commit} is not in this clone; run `git fetch --unshallow`")
    directory.mkdir(exist_ok=True)
    subprocess.run(["tar", "-x", "-C", directory], input=archive.stdout, check=True)
    run(directory, "fetch")


def build(directory: Path) -> Path:
    run(directory, "build", "--release")
    return directory / "target/release/jocoso"


def run(directory: Path, *arguments: str) -> None:
    # A shared target directory, or a compiler's cache, would spare it some of the work.
    alone = {"CARGO_TARGET_DIR": str(directory / "target"), "RUSTC_WRAPPER": ""}
    command = ["cargo", *arguments, "--locked"]
    subprocess.run(command, cwd=directory, env=os.environ | alone, stdout=sys.stderr, check=True)
