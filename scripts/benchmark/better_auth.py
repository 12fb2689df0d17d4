"""Better Auth on SQLite, with its cookie cache, rate limit and telemetry off."""

import base64
import hashlib
import hmac
import secrets
import sqlite3
import subprocess
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

import node_packages
from load import Work
from server import PASSWORD, READ_SESSIONS, USERS, Server

TITLE = f"Better Auth {node_packages.version('better-auth')}"


class BetterAuth(Server):
    name = "Better Auth"
    health_path = "/api/auth/ok"

    def __init__(self, directory: Path) -> None:
        super().__init__(directory)
        directory.mkdir()
        node_packages.install()
        self.addon = node_packages.optimized_sqlite()
        source = Path(__file__).with_name("better-auth-server.ts")
        self.program = node_packages.compile_into(directory, source)
        self.database, self.secret = directory / "auth.db", secrets.token_hex(32)
        subprocess.run([*self.serve_command(), "migrate"], check=True)
        self.tokens = [secrets.token_hex(16) for _ in range(USERS)]
        self.seed_users()

    def seed_users(self) -> None:
        """Each with a password and a session, by SQL as in the other servers."""
        now, end = (timestamp(datetime.now(UTC) + timedelta(days)) for days in (0, 7))
        shared = {"now": now, "end": end, "hash": password_hash(), "agent": "browser " * 14}
        rows = [
            {"id": f"{n:032}", "email": f"user{n}@example.com", "token": token, **shared}
            for n, token in enumerate(self.tokens)
        ]
        with closing(sqlite3.connect(self.database)) as db, db:
            for table, columns, values in [
                ("user", "name, email, emailVerified", "'Customer', :email, 0"),
                (
                    "account",
                    "userId, accountId, providerId, password",
                    ":id, :id, 'credential', :hash",
                ),
                (
                    "session",
                    "userId, token, expiresAt, ipAddress, userAgent",
                    ":id, :token, :end, '127.0.0.1', :agent",
                ),
            ]:
                db.executemany(
                    f"INSERT INTO {table} (id, createdAt, updatedAt, {columns})"
                    f" VALUES (:id, :now, :now, {values})",
                    rows,
                )

    def serve_command(self) -> list[str]:
        node = ["env", "NODE_ENV=production", "BETTER_AUTH_TELEMETRY=0", "node", str(self.program)]
        return [*node, str(self.database), str(self.addon), self.secret, self.url]

    def log_in(self, user: int) -> object:
        credentials = {"email": f"user{user}@example.com", "password": PASSWORD}
        return self.call("POST", "/api/auth/sign-in/email", credentials)

    def register(self, email: str) -> object:
        person = {"email": email, "password": PASSWORD, "name": "Customer"}
        return self.call("POST", "/api/auth/sign-up/email", person)

    def reads(self) -> Work:
        cookies = map(self.cookie, self.tokens[-READ_SESSIONS:])
        return Work(self.url, "session", [("/api/auth/get-session", it) for it in cookies])

    def cookie(self, token: str) -> str:
        signature = base64.b64encode(hmac.digest(self.secret.encode(), token.encode(), "sha256"))
        return f"better-auth.session_token={token}.{quote(signature, safe='')}"


def password_hash() -> str:
    """Its default, which takes 32 MB."""
    salt = secrets.token_hex(16)
    key = hashlib.scrypt(PASSWORD.encode(), salt=salt.encode(), n=16384, r=16, p=1, maxmem=2**26)
    return f"{salt}:{key.hex()}"


def timestamp(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
