"""Putting a server under load. Any answer that is not a success stops the benchmark."""

import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

CONNECTIONS = 32
LOGINS_PER_ROUND = 32
MOST_LOGINS_PER_FLOODER = 1000
STEADY_CALLERS = 10


@dataclass
class Work:
    """What wrk sends. load.lua explains the modes."""

    url: str
    mode: Literal["read", "cookie", "session", "body", "bearer"]
    paths_and_tokens: list[tuple[str, str]]


def requests_per_second(work: Work, seconds: int, may_stall: bool = False) -> float:
    """No answer at all is a failure, unless the server `may_stall`, as a flooded one may."""
    script = Path(__file__).with_name("load.lua")
    with tempfile.NamedTemporaryFile("w") as requests:
        requests.writelines(f"{p}\t{token}\n" for p, token in work.paths_and_tokens)
        requests.flush()
        options = f"--threads 1 --connections {CONNECTIONS} --duration {seconds}s --timeout 30s"
        command = ["wrk", *options.split(), "--script", str(script), work.url]
        command += ["--", requests.name, work.mode]
        output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
    if "RESULT" not in output:
        raise SystemExit(f"wrk stopped:\n{output}")
    answered, microseconds, failures = map(int, output.split("RESULT")[1].split())
    if failures or not (answered or may_stall):
        raise SystemExit(f"{failures} of {answered} answers failed:\n{output}")
    return answered / microseconds * 1e6


def logins_per_second(log_in: Callable[[int], object]) -> float:
    """Times a fixed number: in a fixed time, too few would finish to count well."""
    start = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        list(pool.map(log_in, range(LOGINS_PER_ROUND)))
    return LOGINS_PER_ROUND / (time.perf_counter() - start)


@contextmanager
def login_flood(log_in: Callable[[int], object]) -> Iterator[list[float]]:
    """Keeps one login waiting on each connection. Yields the times at which they finish."""
    finished: list[float] = []
    stop = threading.Event()

    def flood(user: int) -> None:
        for _ in range(MOST_LOGINS_PER_FLOODER):
            if stop.is_set():
                return
            log_in(user)
            finished.append(time.perf_counter())

    with in_threads(flood, CONNECTIONS, stop):
        yield finished


@contextmanager
def steadily(call: Callable[[int], object], rate: int, most: int) -> Iterator[list[float]]:
    """Calls with 0, 1, 2 and so on, by the clock. Yields the times at which the calls finish."""
    finished: list[float] = []
    stop = threading.Event()
    start = time.perf_counter()

    # There are several, so that a slow answer does not hold back the next call.
    def caller(first: int) -> None:
        for number in range(first, most, STEADY_CALLERS):
            if stop.wait(start + number / rate - time.perf_counter()):
                return
            call(number)
            finished.append(time.perf_counter())

    with in_threads(caller, STEADY_CALLERS, stop):
        yield finished


@contextmanager
def in_threads(job: Callable[[int], None], count: int, stop: threading.Event) -> Iterator[None]:
    """Runs the numbered jobs meanwhile; then sets `stop`, and raises what any of them raised."""
    with ThreadPoolExecutor(count) as pool:
        jobs = [pool.submit(job, number) for number in range(count)]
        try:
            yield
        finally:
            stop.set()
    for ended in jobs:
        ended.result()
