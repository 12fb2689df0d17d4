"""Hands events about four imported users to the app, and prints what became of each."""

import json
from datetime import datetime
from unittest import TestCase
from uuid import uuid4

from django.contrib.auth.models import User
from django.test import override_settings
from jocoso_django import events


def after(created_at, is_staff=False, **data):
    joined = datetime.fromisoformat("2020-01-02T03:04:05")
    old = User.objects.create(username=uuid4(), first_name="Ana", date_joined=joined)
    User.objects.filter(pk=old.pk).update(is_active=False, is_staff=is_staff)
    user = {
        "id": str(uuid4()),
        "externalId": str(old.pk),
        "email": f"{old.pk}@elsewhere.example",
        "emailVerified": False,
        "name": "Ana",
        "role": "CUSTOMER",
        "createdAt": created_at,
        "disabled": False,
    }
    events.handle({"type": "user.updated", "sequence": 1, "data": {"user": user, **data}})
    old.refresh_from_db()
    return [old.first_name, old.is_active]


with override_settings(USE_TZ=False), TestCase().assertLogs("jocoso_django") as log:
    outcomes = [
        after("2020-01-02T03:04:05Z", erased=True),
        after("2020-01-02T03:04:05Z", previous={"disabled": True}),
        after("2021-01-02T03:04:05Z", erased=True),
        after("2020-01-02T03:04:05Z", is_staff=True, erased=True),
    ]
print(json.dumps([*outcomes, log.output]))
