"""What django-oscar keeps about a user."""

from __future__ import annotations

from typing import Any

from django.apps import apps
from django.dispatch import receiver

from . import signals
from .models import Link

# Each model, and its field for the user. Orders stay, as the shop's accounts need them.
ERASED = {
    "address.UserAddress": "user",
    "analytics.UserProductView": "user",
    "analytics.UserSearch": "user",
    "communication.Email": "user",
    "communication.Notification": "recipient",
    "customer.ProductAlert": "user",
    "payment.Bankcard": "user",
    "reviews.ProductReview": "user",
    "wishlists.WishList": "owner",
}


def rows(model: str, **conditions: object) -> Any:
    return apps.get_model(model)._default_manager.filter(**conditions)


@receiver(signals.email_confirmed)
def join_guest_orders(link: Link, **_: object) -> None:
    # A database may take ä for a, and that would be another inbox.
    for order in rows("order.Order", user=None, guest_email__iexact=link.email):
        if order.guest_email.lower() == link.email:
            order.user = link.user
            order.save(update_fields=["user"])


@receiver(signals.phone_changed)
def update_addresses(link: Link, previous: str, **_: object) -> None:
    """Another phone on an address is that of whoever lives there."""
    addresses = rows("address.UserAddress", user=link.user, phone_number__in=["", previous])
    addresses.update(phone_number=link.phone)


@receiver(signals.user_replaced)
def move_orders(link: Link, successor: object, **_: object) -> None:
    rows("order.Order", user=link.user).update(user=successor)


@receiver(signals.user_erased)
def erase(link: Link, **_: object) -> None:
    for model, field in ERASED.items():
        rows(model, **{field: link.user}).delete()
