from __future__ import annotations

from typing import TYPE_CHECKING, Any

from asgiref.sync import sync_to_async
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from .conf import is_on

if TYPE_CHECKING:
    from django.contrib.auth.base_user import AbstractBaseUser


class JocosoBackend(ModelBackend):
    """Gives Django's permissions, and keeps every later backend from checking a password."""

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **credentials: Any,
    ) -> AbstractBaseUser | None:
        if password is None:
            return None
        if is_on("RESCUE"):
            user = super().authenticate(request, username, password, **credentials)
            if getattr(user, "is_superuser", False):
                return user
        raise PermissionDenied

    async def aauthenticate(self, *arguments: Any, **credentials: Any) -> AbstractBaseUser | None:
        return await sync_to_async(self.authenticate)(*arguments, **credentials)
