"""Django's and Oscar's own forms for passwords, each of which now leads to Jocoso."""

from __future__ import annotations

import re
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import auth
from django.contrib.auth import views
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme

from .conf import is_on, setting

# In `request.META`: why the visitor, who is signed in to Jocoso, is a guest here.
REFUSAL = "jocoso.refusal"

# The page of Jocoso's that takes the place of each view, by the view's class or its name.
BY_CLASS = {
    views.LoginView: "login",
    views.LogoutView: "logout",
    views.PasswordResetView: "forgot",
    views.PasswordResetConfirmView: "forgot",
    views.PasswordChangeView: "account",
}
BY_NAME = {
    "admin:login": "login",
    "admin:logout": "logout",
    "admin:password_change": "account",
    "customer:login": "login",
    "customer:register": "register",
    "customer:logout": "logout",
    "customer:change-password": "account",
    "customer:profile-update": "account",
    "customer:profile-delete": "account",
}
ACCESS_COOKIE = re.compile(r"(__Host-|__Secure-)?jocoso_access")


def in_place_of(request: HttpRequest, view: Callable[..., Any]) -> HttpResponse | None:
    name = request.resolver_match.view_name if request.resolver_match else ""
    kind = getattr(view, "view_class", object)
    by_class = (page for base, page in BY_CLASS.items() if issubclass(kind, base))
    page = (BY_NAME | getattr(settings, "JOCOSO_VIEWS", {})).get(name) or next(by_class, None)
    if page is None or (name == "admin:login" and is_on("RESCUE")):
        return None
    if page == "logout":
        return sign_out(request)
    if page == "account":
        return to_jocoso("/account", "/")
    if REFUSAL in request.META:
        words = f"Please ask the shop about your account.\n\n{request.META[REFUSAL]}\n"
        return HttpResponse(words, "text/plain; charset=utf-8", status=403)
    wanted = request.GET.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(wanted, {request.get_host()})
    if not request.user.is_authenticated:
        return to_jocoso(f"/account/{page}", wanted if is_ours else "/")
    # They were sent here for lack of a permission, and Jocoso would send them straight back.
    if wanted and page == "login":
        raise PermissionDenied
    return HttpResponseRedirect(wanted if is_ours else "/")


def to_jocoso(path: str, destination: str) -> HttpResponse:
    return HttpResponseRedirect(f"{path}?{urlencode({'return_to': destination})}")


def sign_out(request: HttpRequest) -> HttpResponse:
    """Any site can link here. For those, and if Jocoso does not answer, its own page asks first."""
    is_meant = request.method == "POST" or request.headers.get("Sec-Fetch-Site") == "same-origin"
    is_only_here = "X-User-Id" not in request.headers and is_on("RESCUE")
    if is_meant and (is_only_here or end_at_jocoso(request)):
        auth.logout(request)
        return HttpResponseRedirect("/")
    return to_jocoso("/account/logout", "/")


def end_at_jocoso(request: HttpRequest) -> bool:
    tokens = [value for name, value in request.COOKIES.items() if ACCESS_COOKIE.fullmatch(name)]
    if len(tokens) != 1 or not setting("URL"):
        return False
    headers = {"Authorization": f"Bearer {tokens[0]}"}
    call = urllib.request.Request(f"{setting('URL').rstrip('/')}/auth/logout", b"", headers)
    # A proxy from the environment would see the token.
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError, ValueError), opener.open(call, timeout=2) as answer:
        return bool(answer.status == 204)
    return False
