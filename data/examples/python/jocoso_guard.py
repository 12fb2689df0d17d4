"""Asks Jocoso who is behind a Flask request."""

import os
import re
from dataclasses import dataclass
from urllib.parse import unquote

import requests
from flask import abort, redirect, request

VERIFY_URL = os.environ.get("AUTH_URL", "http://127.0.0.1:8000") + "/auth/verify"
SESSION_COOKIE = re.compile(r"(__Host-|__Secure-)?jocoso_(access|refresh)=[\w.-]+", re.ASCII)
# These say which site caused the request, and whether it opens a page.
PASSED_ON = ("Accept", "Origin", "Sec-Fetch-Mode", "Sec-Fetch-Site", "Sec-WebSocket-Version")


@dataclass(frozen=True)
class Visitor:
    id: str
    email: str
    role: str
    name: str


def require_visitor(*roles: str) -> Visitor:
    """Ends the request unless the visitor has one of these roles, or any if none is listed."""
    answer = _ask({"roles": ",".join(roles)} if roles else {})
    if visitor := _visitor_in(answer):
        return visitor
    if answer is None or answer.status_code not in (401, 403):
        abort(503)
    if login_url := answer.headers.get("X-Login-Url"):
        abort(redirect(login_url, 303))
    abort(answer.status_code)


def optional_visitor() -> Visitor | None:
    """None if the visitor is signed out, or Jocoso is down."""
    return _visitor_in(_ask({"optional": "true"}))


def _ask(query: dict[str, str]) -> requests.Response | None:
    cookies = (pair.strip() for pair in request.headers.get("Cookie", "").split(";"))
    authorization = request.headers.get("Authorization", "")
    about = {name: request.headers.get(name) for name in (*PASSED_ON, "User-Agent")} | {
        "Authorization": authorization if authorization.lower().startswith("bearer ") else None,
        "Cookie": "; ".join(filter(SESSION_COOKIE.fullmatch, cookies)),
        # Never the client's own: with a false method, a forged POST would skip the origin check.
        "X-Forwarded-Method": request.method,
        "X-Forwarded-Proto": request.scheme,
        "X-Forwarded-Host": request.host,
        "X-Forwarded-Uri": request.environ.get("RAW_URI") or request.environ.get("REQUEST_URI"),
        "X-Forwarded-For": request.remote_addr,
    }
    headers = {name: value for name, value in about.items() if value}
    try:
        with requests.Session() as http:
            # Or a proxy would see the tokens, and .netrc would replace the bearer.
            http.trust_env = False
            return http.get(
                VERIFY_URL, params=query, headers=headers, timeout=2, allow_redirects=False
            )
    except requests.RequestException:
        return None


def _visitor_in(answer: requests.Response | None) -> Visitor | None:
    if answer is None or answer.status_code != 200 or "X-User-Id" not in answer.headers:
        return None
    fields = ("Id", "Email", "Role", "Name")
    return Visitor(*(unquote(answer.headers.get(f"X-User-{name}", "")) for name in fields))
