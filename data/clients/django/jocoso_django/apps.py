from django.apps import AppConfig, apps
from django.core import checks

from .conf import flaws


class JocosoConfig(AppConfig):
    name = "jocoso_django"
    verbose_name = "Jocoso"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        checks.register(check_settings)
        if apps.is_installed("oscar"):
            from . import oscar_shop  # noqa: F401


def check_settings(**_: object) -> list[checks.CheckMessage]:
    return [checks.Error(flaw, id="jocoso.E001") for flaw in flaws()]
