"""A mail server, an OpenID provider and a webhook's receiver, on loopback and in this process."""

import json
import queue
import socketserver
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import TypeVar
from urllib.parse import parse_qs

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from passkeys import encoded

CLIENT_ID = "shop"
Listener = TypeVar("Listener", bound=socketserver.TCPServer)


@contextmanager
def listening(server: Listener) -> Iterator[Listener]:
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class MailServer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), MailHandler)
        self.url = f"smtp://127.0.0.1:{self.server_address[1]}"
        self.texts: queue.Queue[str] = queue.Queue()


class MailHandler(socketserver.StreamRequestHandler):
    server: MailServer

    def handle(self) -> None:
        self.wfile.write(b"220 ready\r\n")
        for command in self.rfile:
            if command.startswith(b"QUIT"):
                self.wfile.write(b"221 bye\r\n")
                return
            if command.startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                self.take_letter()
            self.wfile.write(b"250 ok\r\n")

    def take_letter(self) -> None:
        lines = []
        while (line := self.rfile.readline()) not in (b".\r\n", b""):
            lines.append(line)
        for part in message_from_bytes(b"".join(lines), policy=policy.default).walk():
            if part.get_content_type() == "text/plain":
                self.server.texts.put(part.get_content())


class WebServer(ThreadingHTTPServer):
    """The provider and the receiver. A code is the nonce that its ID token is to hold."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), WebHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.key = rsa.generate_private_key(65537, 2048)
        self.events: queue.Queue[str] = queue.Queue()

    def document(self, path: str) -> object:
        if path == "/keys":
            modulus = encoded(self.key.public_key().public_numbers().n.to_bytes(256))
            return {"keys": [{"kty": "RSA", "alg": "RS256", "n": modulus, "e": "AQAB"}]}
        return {
            "issuer": self.url,
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/keys",
        }

    def id_token(self, nonce: str) -> str:
        person = {"sub": "1", "email": "visitor@example.com", "email_verified": True}
        claims = {"iss": self.url, "aud": CLIENT_ID, "nonce": nonce, "exp": int(time.time()) + 600}
        parts = ({"alg": "RS256"}, person | claims)
        signed = ".".join(encoded(json.dumps(part).encode()) for part in parts)
        signature = self.key.sign(signed.encode(), padding.PKCS1v15(), hashes.SHA256())
        return f"{signed}.{encoded(signature)}"


class WebHandler(BaseHTTPRequestHandler):
    server: WebServer

    def do_GET(self) -> None:
        self.answer(self.server.document(self.path))

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if self.path == "/token":
            self.answer({"id_token": self.server.id_token(parse_qs(body)["code"][0])})
        else:
            self.server.events.put(body)
            self.answer({})

    def answer(self, document: object) -> None:
        body = json.dumps(document).encode()
        self.send_response_only(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)
