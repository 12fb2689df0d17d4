"""Copying what Jocoso says of a user to their Django account."""

from __future__ import annotations

from typing import TYPE_CHECKING

from django.db import IntegrityError, transaction

from . import roles, signals
from .models import Link
from .person import Person

if TYPE_CHECKING:
    from django.contrib.auth.models import AbstractUser


def placeholder(unique: object) -> str:
    """An email that no inbox has."""
    return f"{unique}@jocoso.invalid"


def is_in_step(link: Link, person: Person) -> bool:
    user = link.user
    return (
        (link.email, link.is_confirmed) == (person.email, person.is_confirmed)
        and (link.name, link.role) == (person.name, person.role)
        and (user.is_staff, user.is_superuser) == roles.flags(person.role)
        and link.is_disabled == person.is_disabled
    )


@transaction.atomic
def copy(link: Link, person: Person) -> None:
    user, was_confirmed = link.user, link.is_confirmed and link.email == person.email
    user.is_staff, user.is_superuser = roles.flags(person.role)
    # Otherwise it is the shop that has made them inactive, and that stands.
    if link.is_disabled != person.is_disabled:
        user.is_active = not person.is_disabled
    if link.name != person.name:
        set_name(user, person.name)
    user.save()
    if user.email != person.email:
        set_email(user, person.email)
    if link.role != person.role:
        roles.change_groups(user, link.role, person.role)
    link.email, link.is_confirmed = person.email, person.is_confirmed
    link.name, link.role, link.is_disabled = person.name, person.role, person.is_disabled
    link.save(update_fields=["email", "is_confirmed", "name", "role", "is_disabled"])
    if not was_confirmed:
        announce_email(link)


def announce_email(link: Link) -> None:
    if link.is_confirmed:
        signals.email_confirmed.send(Link, user=link.user, link=link)


def set_name(user: AbstractUser, name: str) -> None:
    """Jocoso has one name, of which the first word is taken for the first name."""
    first, _, last = name.partition(" ")
    user.first_name, user.last_name = first[:150], last[:150]


def set_email(user: AbstractUser, email: str) -> None:
    """Where emails are unique and another account has this one, the user gets none."""
    try:
        with transaction.atomic():
            user.email = email
            user.save(update_fields=["email"])
    except IntegrityError:
        user.email = placeholder(f"user-{user.pk}")
        user.save(update_fields=["email"])


def close(link: Link) -> None:
    """Nothing opens the account any more, and its email is free. Deleting it could take orders."""
    user = link.user
    # So that a restore in Jocoso brings them back.
    link.is_disabled |= user.is_active
    user.is_active = user.is_staff = user.is_superuser = False
    user.email = placeholder(f"user-{user.pk}")
    user.save()


def erase(link: Link) -> None:
    for replaced in Link.objects.filter(replaced_for=link.jocoso_id):
        erase(replaced)
        replaced.save()
    user = link.user
    signals.user_erased.send(Link, user=user, link=link)
    set_name(user, "")
    setattr(user, user.USERNAME_FIELD, f"erased-{user.pk}")
    close(link)
    link.email = link.name = link.phone = ""
    link.fields = {}
