"""Jocoso's roles, as Django's flags and a group."""

from __future__ import annotations

from typing import TYPE_CHECKING

from django.contrib.auth.models import Group, Permission

if TYPE_CHECKING:
    from django.contrib.auth.models import AbstractUser

SELLERS = "Sellers"
# What the group starts with in Oscar: products, stock and orders. The shop can change it.
OSCARS_APPS = ("catalogue", "reviews", "order")


def flags(role: str) -> tuple[bool, bool]:
    """`is_staff` and `is_superuser`."""
    return role in ("ADMIN", "SELLER"), role == "ADMIN"


def is_above(user: AbstractUser, role: str) -> bool:
    is_staff, is_superuser = flags(role)
    return user.is_staff > is_staff or user.is_superuser > is_superuser


def change_groups(user: AbstractUser, before: str, role: str) -> None:
    if role == "SELLER":
        user.groups.add(sellers())
    elif role == "CUSTOMER" and before in ("ADMIN", "SELLER"):
        # A permission alone can open a dashboard, as Oscar's for partners does.
        user.groups.clear()
        user.user_permissions.clear()


def sellers() -> Group:
    group, is_new = Group.objects.get_or_create(name=SELLERS)
    if is_new:
        in_apps = Permission.objects.filter(content_type__app_label__in=OSCARS_APPS)
        of_stock = Permission.objects.filter(
            content_type__app_label="partner", content_type__model__startswith="stock"
        )
        group.permissions.set(in_apps | of_stock)
    return group
