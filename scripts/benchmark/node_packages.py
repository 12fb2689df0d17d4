"""The npm packages that tests/e2e pins, as the benchmark needs them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

SUITE = Path("tests/e2e").resolve()
MODULES = SUITE / "node_modules"


def version(package: str) -> str:
    return str(json.loads((SUITE / "package.json").read_text())["devDependencies"][package])


def install() -> None:
    """Shares with scripts/e2e its copy of the list that was last installed."""
    if not shutil.which("npm"):
        raise SystemExit("Better Auth needs Node.js 20.19 or later, with npm")
    wanted, installed = (SUITE / "package-lock.json").read_bytes(), MODULES / ".installed"
    if not installed.exists() or installed.read_bytes() != wanted:
        subprocess.run(["npm", "ci"], cwd=SUITE, stdout=sys.stderr, check=True)
        installed.write_bytes(wanted)


def optimized_sqlite() -> Path:
    """Compiled once, against this Node's own headers. The tests' copy is a debug build."""
    name = f"better-sqlite3-{version('better-sqlite3')}-node{ask_node('process.versions.modules')}"
    directory = Path("target", name).resolve()
    addon = directory / "build/Release/better_sqlite3.node"
    if not addon.exists():
        print("  compiling better-sqlite3, which takes a few minutes", file=sys.stderr)
        unbuilt = shutil.ignore_patterns("build")
        shutil.copytree(MODULES / "better-sqlite3", directory, ignore=unbuilt, dirs_exist_ok=True)
        headers = {"npm_config_nodedir": ask_node("path.resolve(process.execPath, '../..')")}
        command = ["npm", "run", "--silent", "--prefix", str(directory), "build-release"]
        subprocess.run(command, env=os.environ | headers, stdout=subprocess.DEVNULL, check=True)
    return addon


def compile_into(directory: Path, source: Path) -> Path:
    """Returns the JavaScript, beside a link by which its imports resolve."""
    (directory / "node_modules").symlink_to(MODULES)
    copy = Path(shutil.copy(source, directory / f"{source.stem}.mts"))
    options = "--noCheck --noResolve --module nodenext --target es2022"
    subprocess.run([MODULES / ".bin/tsc", *options.split(), copy], stdout=sys.stderr, check=True)
    return copy.with_suffix(".mjs")


def ask_node(expression: str) -> str:
    return subprocess.check_output(["node", "--print", expression], text=True).strip()
