"""Jocoso with mail, mailed codes, a provider, an OpenID client, a webhook and an API key."""

import json
import queue
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import fields
from browser import Browser
from jocoso import Jocoso, run
from stand_ins import CLIENT_ID, MailServer, WebServer, listening

SETTINGS = """
sign_in.mailed_code = true
mail.smtp_url = "{mail}"
mail.from = "Shop <accounts@example.com>"

[providers.other]
kind = "oidc"
issuer = "{issuer}"
client_id = "{client_id}"
client_secret = "only for the benchmark"
trust_email = true
"""

OtherEnds = tuple[MailServer, WebServer]


@contextmanager
def other_ends() -> Iterator[OtherEnds]:
    with listening(MailServer()) as mail, listening(WebServer()) as web:
        yield mail, web


class Everything(Jocoso):
    name = "Jocoso with everything on"

    def __init__(
        self, directory: Path, users: int, rounds: int, ends: OtherEnds, has_fields: bool = False
    ) -> None:
        mail, web = ends
        self.mail, self.web, self.callback = mail, web, f"{web.url}/callback"
        super().__init__(directory, users, rounds, has_fields=has_fields)
        self.configure(fields.SETTINGS if has_fields else "")
        run(directory, "webhook", "add", f"{web.url}/events")
        client = run(directory, "client", "add", "blog", "--redirect", self.callback)
        key = run(directory, "api-key", "add", "sync", "--scope", "users:read")
        self.client, self.api_key = json.loads(client), json.loads(key)["key"]

    def configure(self, settings: str) -> None:
        own = SETTINGS.format(mail=self.mail.url, issuer=self.web.url, client_id=CLIENT_ID)
        super().configure(own + settings)

    def use_each_feature(self) -> None:
        self.sign_in_by_mail()
        self.sign_in_to_client(self.sign_in_by_provider())
        self.call("GET", "/admin/users", token=self.api_key)
        next_from(self.web.events, "the webhook got no event")

    def sign_in_by_mail(self) -> None:
        sent = self.call("POST", "/auth/login/code/send", {"email": "reader@example.com"})
        code = re.findall(r"\b\d{4} ?\d{4}\b", next_from(self.mail.texts, "no code was mailed"))[0]
        self.call("POST", "/auth/login/code", {"ticket": sent["ticket"], "code": code})

    def sign_in_by_provider(self) -> Browser:
        browser = Browser(self)
        asked = fields_of(browser.redirect_from("/account/connect/other"))
        granted = urlencode({"state": asked["state"], "code": asked["nonce"]})
        browser.redirect_from(browser.redirect_from(f"{asked['redirect_uri']}?{granted}"))
        browser.get("/auth/me")
        return browser

    def sign_in_to_client(self, browser: Browser) -> None:
        client = {"client_id": self.client["clientId"], "redirect_uri": self.callback}
        asked = urlencode({**client, "response_type": "code", "scope": "openid email profile"})
        code = fields_of(browser.redirect_from(f"/auth/oauth/authorize?{asked}"))["code"]
        secret = self.client["clientSecret"]
        form = {**client, "client_secret": secret, "grant_type": "authorization_code", "code": code}
        as_form = {"Content-Type": "application/x-www-form-urlencoded"}
        answer = self.send("POST", "/auth/oauth/token", urlencode(form), as_form)
        tokens = json.loads(self.expect(answer, "/auth/oauth/token", 200).text)
        self.call("GET", "/auth/oauth/userinfo", token=tokens["access_token"])


def fields_of(url: str) -> dict[str, str]:
    return {name: values[0] for name, values in parse_qs(urlsplit(url).query).items()}


def next_from(arrivals: queue.Queue[str], otherwise: str) -> str:
    try:
        return arrivals.get(timeout=30)
    except queue.Empty:
        raise SystemExit(otherwise) from None
