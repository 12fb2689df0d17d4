"""A server that this benchmark started, on loopback."""

import http.client
import json
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

from load import Work

PASSWORD = "Kiwi-7-torno-mapa"
USERS = 10_000
READ_SESSIONS = 2_000
CHAINS_PER_ROUND = 1_000


class Server(ABC):
    name: str
    health_path: str

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.process: subprocess.Popen[bytes] | None = None
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.url = f"http://{self.address}"

    @abstractmethod
    def serve_command(self) -> list[str]: ...

    @abstractmethod
    def log_in(self, user: int) -> object:
        """One login at bcrypt's cost 12."""

    @abstractmethod
    def register(self, email: str) -> object: ...

    @abstractmethod
    def reads(self) -> Work:
        """Reading the signed-in user."""

    @abstractmethod
    def refreshes(self) -> Work: ...

    def start(self) -> None:
        with self.directory.with_suffix(".log").open("ab") as log:
            self.process = subprocess.Popen(self.serve_command(), stdout=log, stderr=log)
        for _ in range(1200):
            try:
                self.call("GET", self.health_path)
                return
            except ConnectionError:
                time.sleep(0.1)
        raise SystemExit(f"{self.name} did not start")

    def stop(self) -> None:
        if self.process:
            self.process.terminate()
            self.process.wait()
            self.process = None

    def call(self, method: str, path: str, body: object = None, token: str = "") -> Any:
        connection = http.client.HTTPConnection(self.address, timeout=300)
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        answer = connection.getresponse()
        text = answer.read()
        connection.close()
        if answer.status not in (200, 201):
            raise SystemExit(f"{self.name} answered {path} with {answer.status}: {text!r}")
        return json.loads(text)

    def megabytes(self, field: str) -> float:
        assert self.process
        return megabytes(self.process.pid, field)


def megabytes(pid: int, field: str) -> float:
    """VmRSS is resident memory now, and VmHWM its peak."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) / 1024
