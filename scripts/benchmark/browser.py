"""A visitor to Jocoso who keeps cookies."""

import json
from urllib.parse import urlsplit

from jocoso import Jocoso
from server import PASSWORD, Answer


class Browser:
    def __init__(self, shop: Jocoso) -> None:
        self.shop = shop
        self.cookies: dict[str, str] = {}

    def cookie_header(self) -> str:
        return "; ".join(f"{name}={value}" for name, value in self.cookies.items())

    def log_in(self, email: str) -> None:
        login = {"email": email, "password": PASSWORD, "useCookies": True}
        self.send("POST", "/auth/login", json.dumps(login), 200)

    def get(self, path: str) -> Answer:
        return self.send("GET", path, None, 200)

    def redirect_from(self, url: str) -> str:
        """Asks the shop, whichever host `url` names, and returns where it sends the visitor."""
        path = urlsplit(url)._replace(scheme="", netloc="").geturl()
        return str(self.send("GET", path, None, 302, 303).headers["Location"])

    def send(self, method: str, path: str, body: str | None, *statuses: int) -> Answer:
        headers = {"Sec-Fetch-Site": "same-origin", "Cookie": self.cookie_header()}
        answer = self.shop.expect(self.shop.send(method, path, body, headers), path, *statuses)
        for cookie in answer.headers.get_all("Set-Cookie", []):
            name, _, value = cookie.split(";")[0].partition("=")
            self.cookies[name] = value
        return answer
