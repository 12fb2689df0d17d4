"""Keeps Django's session in step with whom the proxy says is signed in."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.contrib import auth
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import patch_cache_control

from . import accounts, details, events, old_doors
from .conf import BACKEND, flaws, is_on
from .person import Person

# In a session that this began.
MARK = "_jocoso_id"


class JocosoMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        # A server such as gunicorn runs no system checks.
        if found := list(flaws()):
            raise ImproperlyConfigured(" ".join(found))
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path_info == events.PATH:
            return events.receive(request)
        person = Person.of_request(request)
        try:
            if person:
                return self.as_user(request, person)
        except accounts.Refused as refusal:
            request.META[old_doors.REFUSAL] = str(refusal)
        return self.as_guest(request)

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_: object
    ) -> HttpResponseBase | None:
        return old_doors.in_place_of(request, view)

    def as_user(self, request: HttpRequest, person: Person) -> HttpResponseBase:
        link = accounts.find_or_make(person)
        if not details.is_in_step(link, person):
            details.copy(link, person)
        if not link.user.is_active:
            raise accounts.Refused("This account is inactive in Django.")
        # An app that sends a bearer keeps no cookie, and would leave a session at each call.
        has_session = request.session.get(MARK) == str(person.id) and request.user == link.user
        if not has_session and "Authorization" not in request.headers:
            auth.login(request, link.user, BACKEND)
            request.session[MARK] = str(person.id)
            details.announce_email(link)
        act_as(request, link.user)
        holder = request.session.get(auth.SESSION_KEY)
        is_anothers = holder is not None and request.session.get(MARK) != str(person.id)
        response = self.without_session(request) if is_anothers else self.get_response(request)
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_store=True)
        return response

    def as_guest(self, request: HttpRequest) -> HttpResponseBase:
        if auth.SESSION_KEY not in request.session or is_rescued(request):
            return self.get_response(request)
        if "text/html" in request.headers.get("Accept", "") and request.method == "GET":
            auth.logout(request)
            act_as(request, AnonymousUser())
            return self.get_response(request)
        # An image may come with no identity while its page has one. It sees none of the session.
        act_as(request, AnonymousUser())
        return self.without_session(request)

    def without_session(self, request: HttpRequest) -> HttpResponseBase:
        session, request.session = request.session, type(request.session)()
        try:
            return self.get_response(request)
        finally:
            request.session = session


def is_rescued(request: HttpRequest) -> bool:
    is_superuser = getattr(request.user, "is_superuser", False)
    return is_on("RESCUE") and MARK not in request.session and is_superuser


def act_as(request: HttpRequest, user: Any) -> None:
    async def auser() -> Any:
        return user

    request.user, request.auser = user, auser
