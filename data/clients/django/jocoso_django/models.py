from __future__ import annotations

from typing import TYPE_CHECKING
from uuid import UUID

from django.conf import settings
from django.db import models

if TYPE_CHECKING:
    from django.contrib.auth.models import AbstractUser


class Link(models.Model):
    """Says which of Jocoso's users a Django user is. It is `user.jocoso`."""

    user: models.OneToOneField[AbstractUser, AbstractUser] = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="jocoso"
    )
    # It stays once that user is gone, so that nobody else is linked to this account.
    jocoso_id: models.UUIDField[UUID, UUID] = models.UUIDField(unique=True)
    # Of an account that an imported one has replaced: whose erasure takes this one too.
    replaced_for: models.UUIDField[UUID | None, UUID | None] = models.UUIDField(null=True)
    # These five are what was last copied.
    email: models.TextField[str, str] = models.TextField(default="")
    is_confirmed: models.BooleanField[bool, bool] = models.BooleanField(default=False)
    name: models.TextField[str, str] = models.TextField(default="")
    role: models.TextField[str, str] = models.TextField(default="")
    is_disabled: models.BooleanField[bool, bool] = models.BooleanField(default=False)
    # Only events bring these two.
    phone: models.TextField[str, str] = models.TextField(default="")
    fields = models.JSONField(default=dict)
    # Of the last event that was handled.
    sequence: models.BigIntegerField[int, int] = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.jocoso_id)
