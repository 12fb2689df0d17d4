"""A site behind each printed file, beside the same site behind the same proxy with no Jocoso."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import jocoso
from browser import Browser
from everything import Everything, other_ends
from figures import Figures
from jocoso import Jocoso, email
from load import Work, requests_per_second
from plan import Plan
from server import READ_SESSIONS, free_port, running

BUYERS = 8
PAGE = "/shoes/red-42?size=7"
ASSETS = [f"/static/{n}.{kind}" for n in range(5) for kind in ("css", "js", "png", "webp")]
# The paths that each load asks for in turn, and whether its visitors are signed in.
LOADS = {
    "An anonymous page": ([PAGE], False),
    "A signed-in page": ([PAGE], True),
    "A guarded page": (["/checkout/address"], True),
    "A signed-in page with 20 assets": ([PAGE, *ASSETS], True),
}
BARE = {
    "caddy": "http://localhost:{port} {{\n reverse_proxy 127.0.0.1:{site}\n}}\n",
    "nginx": """upstream site {{ server 127.0.0.1:{site}; keepalive 32; }}
        server {{ listen 127.0.0.1:{port}; proxy_http_version 1.1; proxy_set_header Connection "";
            location / {{ proxy_pass http://site; }} }}""",
}
SITE = "server {{ listen 127.0.0.1:{port}; access_log off; return 200 '{page}'; }}"


def command_for(kind: str, directory: Path, text: str) -> list[str]:
    """Writes the proxy's main file, with nothing kept outside the directory."""
    main = directory / "main.conf"
    if kind == "caddy":
        main.write_text("{\n admin off\n default_bind 127.0.0.1\n}\n" + text)
        return ["caddy", "run", "--adapter", "caddyfile", "--config", str(main)]
    uses = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{use}_temp_path {use};" for use in uses)
    main.write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ access_log access.log; {temporary}\n{text.replace('/var/log/nginx/', '')} }}"
    )
    return ["nginx", "-p", str(directory), "-c", str(main)]


@contextmanager
def serving(kind: str, directory: Path, text: str, port: int) -> Iterator[None]:
    directory.mkdir()
    home = {"PATH": os.environ["PATH"], "HOME": str(directory)}
    command, log = command_for(kind, directory, text), directory / "output.log"
    with log.open("wb") as output, subprocess.Popen(command, stderr=output, env=home) as process:
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            else:
                raise SystemExit(f"{kind} did not start:\n{log.read_text()[-2000:]}")
            yield
        finally:
            process.terminate()


def printed(kind: str, shop: Jocoso, port: int, site: int) -> str:
    shop.configure(f'[server]\npublic_url = "http://localhost:{port}"\nlisten = "{shop.address}"')
    options = ["--site", f"127.0.0.1:{site}", "--guard", "/checkout=CUSTOMER", "--plain-assets"]
    return str(json.loads(jocoso.run(shop.directory, "proxy", kind, *options))["text"])


def cookies_of(shop: Jocoso, user: int) -> str:
    browser = Browser(shop)
    browser.log_in(email(user))
    return f"cart=8f2a61c0; {browser.cookie_header()}"


def run(work: Path, plan: Plan) -> None:
    figures, site = Figures(), free_port()
    with ExitStack() as stack:
        shop = Everything(work / "shop", READ_SESSIONS, 0, stack.enter_context(other_ends()))
        stack.enter_context(running(shop))
        page = SITE.format(port=site, page="x" * 2000)
        stack.enter_context(serving("nginx", work / "site", page, site))
        buyers = [cookies_of(shop, user) for user in range(BUYERS)]
        for kind, bare in BARE.items():
            ports = {f"{kind} with Jocoso": free_port(), f"Bare {kind}": free_port()}
            ours, theirs = ports.values()
            texts = [printed(kind, shop, ours, site), bare.format(port=theirs, site=site)]
            for text, port in zip(texts, ports.values(), strict=True):
                stack.enter_context(serving(kind, work / str(port), text, port))
            for names in plan.turns(list(ports)):
                for row, (paths, is_signed_in) in LOADS.items():
                    visitors = buyers if is_signed_in else ["cart=8f2a61c0"]
                    requests = [(path, cookies) for cookies in visitors for path in paths]
                    for name in names:
                        load = Work(f"http://localhost:{ports[name]}", "cookie", requests)
                        figures.add(f"{name}: {row}", requests_per_second(load, plan.seconds))
            figures.print_pair("Requests a second", *ports, rows=LOADS)
