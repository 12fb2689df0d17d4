"""What 500 simultaneous logins, and 2,000 idle connections, do to everyone else."""

import json
import resource
import socket
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from figures import Figures
from jocoso import Jocoso, email
from server import PASSWORD, USERS


def run(work: Path, _rounds: int, _seconds: int) -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    figures, server = Figures(), Jocoso(work / "overloaded", USERS, 1)
    logins = [login_request(user) for user in range(500)]
    idlers = [b"GET /health HTTP/1.1\r\nHost: bench\r\n\r\n"] * 2000
    for name, requests in [("500 logins", logins), ("2,000 idle connections", idlers)]:
        with ExitStack() as cleanup:
            cleanup.callback(server.stop)
            server.start()
            server.register(f"{len(requests)}@example.com")
            sockets = [cleanup.enter_context(send(server, request)) for request in requests]
            figures.add(f"slowest refresh and read beside {name}, ms", slowest_visit(server))
            statuses = Counter(it.recv(12)[-3:].decode() for it in sockets)
            if not set(statuses) <= {"200", "503"}:
                raise SystemExit(f"unexpected answers: {statuses}")
            figures.add(f"503s among {name}", statuses["503"])
            figures.add(f"peak MB with {name}", server.megabytes("VmHWM"))
    figures.print_medians()


def login_request(user: int) -> bytes:
    body = json.dumps({"email": email(user), "password": PASSWORD})
    head = "POST /auth/login HTTP/1.1\r\nHost: bench\r\nContent-Type: application/json"
    return f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


def send(server: Jocoso, request: bytes) -> socket.socket:
    host, port = server.address.split(":")
    connection = socket.create_connection((host, int(port)), timeout=120)
    connection.sendall(request)
    return connection


def slowest_visit(server: Jocoso) -> float:
    times = []
    for token in server.take(200):
        start = time.perf_counter()
        pair = server.call("POST", "/auth/refresh", {"refreshToken": token})
        server.call("GET", "/auth/me", token=pair["accessToken"])
        times.append(time.perf_counter() - start)
    return max(times) * 1000
