"""A user as Jocoso describes them, from the proxy's headers or from an event."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import unquote
from uuid import UUID

from django.http import HttpRequest


@dataclass(frozen=True)
class Person:
    id: UUID
    external_id: str
    email: str
    is_confirmed: bool
    name: str
    role: str
    # Only an event has this, and only an event can be about someone who is disabled.
    created_at: datetime | None = None
    is_disabled: bool = False
    was_disabled: bool = False
    # The highest role that an event takes away. Deleting and disabling take any.
    lost_role: str = "CUSTOMER"

    @classmethod
    def of_request(cls, request: HttpRequest) -> Person | None:
        def header(name: str) -> str:
            return unquote(request.headers.get(f"X-User-{name}", ""))

        if not header("Id"):
            return None
        return cls(
            id=UUID(header("Id")),
            external_id=header("External-Id"),
            email=header("Email"),
            is_confirmed=header("Email-Verified") == "true",
            name=header("Name"),
            role=header("Role"),
        )

    @classmethod
    def of_event(cls, event: dict[str, Any]) -> Person:
        user, previous = event["data"]["user"], event["data"].get("previous") or {}
        is_shut_out = event["type"] == "user.deleted" or user["disabled"]
        return cls(
            id=UUID(user["id"]),
            external_id=user["externalId"] or "",
            email=user["email"],
            is_confirmed=user["emailVerified"],
            name=user["name"] or "",
            role=user["role"],
            created_at=datetime.fromisoformat(user["createdAt"]),
            is_disabled=user["disabled"],
            was_disabled=previous.get("disabled", False),
            lost_role="ADMIN" if is_shut_out else previous.get("role", "CUSTOMER"),
        )
