"""Whole passkey sign-ins: asking for a challenge, signing it, and getting the tokens."""

import asyncio
import base64
import hashlib
import itertools
import json
import secrets
import sqlite3
import time
from contextlib import closing
from typing import Any

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from jocoso import Jocoso
from load import CONNECTIONS

ORIGIN = "http://localhost:8000"
SITE = hashlib.sha256(b"localhost").digest()
# Present and verified; with a new key. A synced passkey's counter stays 0.
SIGNING = SITE + b"\x05" + bytes(4)
CREATING = SITE + b"\x45" + bytes(4 + 16)
NO_ATTESTATION = b"\xa3\x63fmt\x64none\x67attStmt\xa0\x68authData\x58"


def encoded(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def client_data(kind: str, options: Any) -> bytes:
    challenge = options["publicKey"]["challenge"]
    return json.dumps({"type": kind, "challenge": challenge, "origin": ORIGIN}).encode()


class Passkey:
    def __init__(self, server: Jocoso, access_token: str) -> None:
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.id = secrets.token_bytes(16)
        options = server.call("POST", "/auth/passkeys/options", {}, access_token)
        self.user_handle = options["publicKey"]["user"]["id"]
        point = self.key.public_key().public_numbers()
        cose = b"\xa5\x01\x02\x03\x26\x20\x01\x21\x58\x20" + point.x.to_bytes(32)
        data = CREATING + b"\x00\x10" + self.id + cose + b"\x22\x58\x20" + point.y.to_bytes(32)
        response = {
            "attestationObject": encoded(NO_ATTESTATION + bytes([len(data)]) + data),
            "clientDataJSON": encoded(client_data("webauthn.create", options)),
        }
        server.call("POST", "/auth/passkeys", self.answer(options, response), access_token)

    def sign(self, options: Any) -> object:
        client = client_data("webauthn.get", options)
        signed = SIGNING + hashlib.sha256(client).digest()
        response = {
            "authenticatorData": encoded(SIGNING),
            "clientDataJSON": encoded(client),
            "signature": encoded(self.key.sign(signed, ec.ECDSA(hashes.SHA256()))),
            "userHandle": self.user_handle,
        }
        return self.answer(options, response)

    def answer(self, options: Any, response: dict[str, str]) -> object:
        name = encoded(self.id)
        credential = {"id": name, "rawId": name, "type": "public-key", "response": response}
        return {"ticket": options["ticket"], "credential": credential}


def enrol(server: Jocoso) -> list[Passkey]:
    """One for each reading session, which is confirmed by SQL to save a hash for each."""
    server.renew_access_tokens()
    with closing(sqlite3.connect(server.directory / "jocoso.db")) as db, db:
        db.execute("UPDATE sessions SET confirmed_at = ?", [int(time.time() * 1000)])
    return [Passkey(server, token) for token in server.access_tokens]


def sign_ins_per_second(server: Jocoso, passkeys: list[Passkey], seconds: int) -> float:
    turns = itertools.cycle(passkeys)
    host, port = server.address.split(":")

    async def visitor(end: float) -> int:
        reader, writer = await asyncio.open_connection(host, port)

        async def post(path: str, body: object) -> Any:
            text = json.dumps(body)
            head = f"POST {path} HTTP/1.1\r\nHost: {host}\r\nContent-Type: application/json"
            writer.write(f"{head}\r\nContent-Length: {len(text)}\r\n\r\n{text}".encode())
            headers = await reader.readuntil(b"\r\n\r\n")
            answer = await reader.readexactly(int(headers.split(b"content-length:")[1].split()[0]))
            if not headers.startswith(b"HTTP/1.1 200"):
                raise SystemExit(f"{path} failed: {answer!r}")
            return json.loads(answer)

        done = 0
        while time.perf_counter() < end:
            options = await post("/auth/login/passkey/options", {})
            await post("/auth/login/passkey", next(turns).sign(options))
            done += 1
        writer.close()
        return done

    async def everyone() -> float:
        start = time.perf_counter()
        counts = await asyncio.gather(*(visitor(start + seconds) for _ in range(CONNECTIONS)))
        return sum(counts) / (time.perf_counter() - start)

    return asyncio.run(everyone())
