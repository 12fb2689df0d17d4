"""Jocoso, on its default settings."""

import base64
import hashlib
import hmac
import json
import os
import random
import secrets
import sqlite3
import subprocess
import time
import uuid
from contextlib import closing
from pathlib import Path

import fields
from load import Work
from names import names
from server import CHAINS_PER_ROUND, PASSWORD, READ_SESSIONS, RefreshingServer

BINARY = os.environ["JOCOSO_BIN"]
ADMIN = "admin@example.com"
WEEK_MS = 7 * 86_400_000


def run(
    directory: Path, *arguments: str, stdin: str = "", cost: int = 12, binary: str = BINARY
) -> str:
    return subprocess.run(
        [binary, "--data-dir", str(directory), "--json", *arguments],
        input=stdin,
        env={"JOCOSO_PASSWORDS__COST": str(cost)},
        text=True,
        capture_output=True,
        check=True,
    ).stdout


def new_shop(directory: Path, cost: int = 12, binary: str = BINARY) -> str:
    """Makes a shop with one admin, and returns their hash."""
    add = ["user", "add", ADMIN, "--role", "ADMIN", "--password-stdin"]
    run(directory, *add, stdin=PASSWORD, cost=cost, binary=binary)
    [admin] = json.loads(run(directory, "user", "export", "--with-secrets", binary=binary))
    return str(admin["passwordHash"])


def hash_seconds(directory: Path) -> float:
    findings = json.loads(run(directory, "doctor"))
    [message] = [it["message"] for it in findings if it["check"] == "bcrypt"]
    return int(message.split("takes ")[1].split()[0]) / 1000


def email(user: int) -> str:
    """In no order, as real addresses are, so that the index is not flattered."""
    return f"{hashlib.sha256(str(user).encode()).hexdigest()[:12]}@example.com"


def write_users(path: Path, users: int, password_hash: str, has_fields: bool = False) -> None:
    headers, cells = (fields.HEADERS, fields.cells) if has_fields else ("", lambda _: "")
    with path.open("w", encoding="utf-8") as file:
        file.write(f"id,email,name,password,passwordCut,created_at{headers}\n")
        file.writelines(
            f"{n},{email(n)},{name},{password_hash},false,2024-03-25 14:05:00{cells(n)}\n"
            for n, name in enumerate(names(users))
        )


def refresh_token(session: bytes, tag_key: bytes) -> str:
    body = session + secrets.token_bytes(32)
    tag = hmac.digest(tag_key, body, "sha256")[:16]
    return base64.urlsafe_b64encode(body + tag).decode().rstrip("=")


class Jocoso(RefreshingServer):
    name = "Jocoso"
    health_path = "/health"
    gate_path = "/auth/gate"

    def __init__(
        self,
        directory: Path,
        users: int,
        rounds: int,
        binary: str = BINARY,
        has_fields: bool = False,
    ) -> None:
        super().__init__(directory)
        self.users, self.binary = users, binary
        password_hash = new_shop(directory, binary=binary)
        write_users(directory.with_suffix(".csv"), users, password_hash, has_fields)
        if has_fields:
            self.configure(fields.SETTINGS)
        run(directory, "user", "import", str(directory.with_suffix(".csv")), binary=binary)
        self.unspent = self.seed_sessions(READ_SESSIONS + rounds * CHAINS_PER_ROUND)
        self.reading = self.take(READ_SESSIONS)
        self.access_tokens: list[str] = []

    def seed_sessions(self, wanted: int) -> list[str]:
        """Gives every user a session by SQL, since a million logins would take two days.

        Returns the refresh tokens of `wanted` of them, chosen at random from the whole table.
        """
        now = int(time.time() * 1000)
        tag_key = self.refresh_tag_key()

        ids = [uuid.uuid4().bytes for _ in range(self.users)]
        tokens = [refresh_token(session, tag_key) for session in ids]
        with closing(sqlite3.connect(self.directory / "jocoso.db")) as db, db:
            db.execute("PRAGMA cache_size = -500000")
            db.executemany(
                "INSERT INTO sessions (id, token_hash, user_seq, user_agent, ip, in_cookies,"
                " methods, created_at, rotated_at, expires_at, access_expires_at)"
                " VALUES (?, ?, ?, ?, '127.0.0.1', 0, 1,"
                f" {now}, {now}, {now + WEEK_MS}, {now})",
                (
                    (ids[n], hashlib.sha256(token.encode()).digest(), n + 2, "browser " * 14)
                    for n, token in enumerate(tokens)
                ),
            )
        return random.sample(tokens, wanted)

    def refresh_tag_key(self) -> bytes:
        """HKDF, as in src/crypto/master_key.rs."""
        master = base64.urlsafe_b64decode((self.directory / "jocoso.key").read_text().strip() + "=")
        return hmac.digest(hmac.digest(b"jocoso", master, "sha256"), b"refresh tags\x01", "sha256")

    def take(self, count: int) -> list[str]:
        return [self.unspent.pop() for _ in range(count)]

    def renew_access_tokens(self) -> None:
        pairs = [self.call("POST", "/auth/refresh", {"refreshToken": it}) for it in self.reading]
        self.reading = [pair["refreshToken"] for pair in pairs]
        self.access_tokens = [pair["accessToken"] for pair in pairs]

    def configure(self, settings: str) -> None:
        path = self.directory / "jocoso.toml"
        path.touch(0o600)
        path.write_text(settings)

    def serve_command(self) -> list[str]:
        return [self.binary, "--data-dir", str(self.directory), "serve", "--listen", self.address]

    def log_in(self, user: int) -> object:
        return self.call("POST", "/auth/login", {"email": email(user), "password": PASSWORD})

    def register(self, email: str) -> object:
        return self.call("POST", "/auth/register", {"email": email, "password": PASSWORD})

    def reads(self, path: str = "/auth/me") -> Work:
        return Work(self.url, "read", [(path, token) for token in self.access_tokens])

    def refreshes(self) -> Work:
        tokens = self.take(CHAINS_PER_ROUND)
        return Work(self.url, "body", [("/auth/refresh", token) for token in tokens])

    def refresh(self, session: int) -> None:
        pair = self.call("POST", "/auth/refresh", {"refreshToken": self.reading[session]})
        self.reading[session] = pair["refreshToken"]

    def admin_pages(self) -> Work:
        login = self.call("POST", "/auth/login", {"email": ADMIN, "password": PASSWORD})
        cursors = random.sample(range(self.users - 50), READ_SESSIONS)
        paths = [f"/admin/users?limit=50&cursor={cursor}" for cursor in cursors]
        return Work(self.url, "read", [(path, login["accessToken"]) for path in paths])
