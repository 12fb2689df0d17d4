"""The settings, each of which starts with JOCOSO_."""

from collections.abc import Iterator
from itertools import pairwise

from django.conf import settings

MIDDLEWARE = "jocoso_django.middleware.JocosoMiddleware"
BACKEND = "jocoso_django.backends.JocosoBackend"
DJANGOS_MIDDLEWARE = "django.contrib.auth.middleware.AuthenticationMiddleware"


def setting(name: str) -> str:
    return str(getattr(settings, f"JOCOSO_{name}", ""))


def is_on(name: str) -> bool:
    """Only True will do: the text "false" from an environment must not."""
    return getattr(settings, f"JOCOSO_{name}", False) is True


def flaws() -> Iterator[str]:
    if not is_on("BEHIND_PROXY"):
        yield (
            "Whoever reaches Django directly could send X-User-Role: ADMIN. Once it listens where"
            " only the proxy of `jocoso proxy` reaches it, set JOCOSO_BEHIND_PROXY = True."
        )
    if not setting("WEBHOOK_SECRET").startswith("whsec_"):
        yield "Set JOCOSO_WEBHOOK_SECRET to what `jocoso webhook add` printed."
    if (DJANGOS_MIDDLEWARE, MIDDLEWARE) not in pairwise(settings.MIDDLEWARE):
        yield f"Put {MIDDLEWARE} right after {DJANGOS_MIDDLEWARE}."
    if list(settings.AUTHENTICATION_BACKENDS)[:1] != [BACKEND]:
        yield f"Put {BACKEND} first in AUTHENTICATION_BACKENDS, or old passwords go on working."
