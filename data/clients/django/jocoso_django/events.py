"""The webhook, which brings changes that the user's own requests would not."""

from __future__ import annotations

import base64
import hmac
import json
import logging
import time
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse

from . import accounts, details, signals
from .conf import setting
from .models import Link
from .person import Person

PATH = "/jocoso/events"
CLOCK_SLACK_SECONDS = 300

logger = logging.getLogger(__name__)


def receive(request: HttpRequest) -> HttpResponse:
    if request.method != "POST" or not is_signed(request):
        return HttpResponse("The signature does not fit.\n", "text/plain", status=401)
    event = json.loads(request.body)
    if event["type"] in ("user.created", "user.updated", "user.deleted"):
        handle(event)
    return HttpResponse(status=204)


def is_signed(request: HttpRequest) -> bool:
    """As Standard Webhooks has it. There are two signatures for a day after a rotation."""
    name, sent_at, signatures = (
        request.headers.get(f"webhook-{it}", "") for it in ("id", "timestamp", "signature")
    )
    is_a_time = sent_at.isascii() and sent_at.isdigit() and len(sent_at) < 12
    if not is_a_time or abs(time.time() - int(sent_at)) > CLOCK_SLACK_SECONDS:
        return False
    key = base64.b64decode(setting("WEBHOOK_SECRET").removeprefix("whsec_"))
    digest = hmac.digest(key, f"{name}.{sent_at}.".encode() + request.body, "sha256")
    expected = b"v1," + base64.b64encode(digest)
    return any(hmac.compare_digest(it.encode(), expected) for it in signatures.split())


def handle(event: dict[str, Any]) -> None:
    data = event["data"]
    person, is_erased = Person.of_event(event), data.get("erased", False)
    is_gone = is_erased or event["type"] == "user.deleted"
    try:
        link = accounts.find(person) if is_gone else accounts.find_or_make(person)
    except accounts.Refused:
        return
    if is_erased and (doubtful := accounts.with_their_number(person)):
        logger.error(
            "Jocoso erased someone with the external id %s, but that account is staff, or has"
            " another date of joining. If it is theirs, erase it by hand.",
            doubtful.pk,
        )
    if link is None:
        return
    with transaction.atomic():
        # A retry can arrive after later events. Writing first also makes others wait.
        sequence = event["sequence"]
        if not Link.objects.filter(pk=link.pk, sequence__lt=sequence).update(sequence=sequence):
            return
        link = Link.objects.get(pk=link.pk)
        if is_erased:
            details.erase(link)
        elif is_gone:
            details.close(link)
        else:
            details.copy(link, person)
            copy_fields(link, data)
        link.save()


def copy_fields(link: Link, data: dict[str, Any]) -> None:
    previous, link.phone = link.phone, data.get("phoneNumber") or ""
    link.fields = data["user"].get("fields", {})
    if link.phone != previous:
        signals.phone_changed.send(Link, user=link.user, link=link, previous=previous)
