"""What 500 simultaneous logins, and 2,000 idle connections, do to everyone else."""

import json
import resource
import socket
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from figures import print_table, rounded
from jocoso import Jocoso, email
from plan import Plan
from server import PASSWORD, USERS, running


def run(work: Path, _plan: Plan) -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    server = Jocoso(work / "overloaded", USERS, 1)
    rows = []
    logins = [login_request(user) for user in range(500)]
    idlers = [b"GET /health HTTP/1.1\r\nHost: bench\r\n\r\n"] * 2000
    for name, requests in [("500 logins at once", logins), ("2,000 idle connections", idlers)]:
        with running(server), ExitStack() as cleanup:
            server.register(f"{len(requests)}@example.com")
            sockets = [cleanup.enter_context(send(server, request)) for request in requests]
            slowest = slowest_visit(server)
            statuses = Counter(it.recv(12)[-3:].decode() for it in sockets)
            if not set(statuses) <= {"200", "503"}:
                raise SystemExit(f"unexpected answers: {statuses}")
            peak = server.megabytes("VmHWM")
            rows.append([name, str(statuses["503"]), rounded(slowest), rounded(peak)])
    slowest_head = "Slowest of 200 refreshes, each with a read, ms"
    print_table(["Beside", "Answered 503", slowest_head, "Peak memory, MB"], rows)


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
