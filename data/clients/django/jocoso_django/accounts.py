"""Which Django account is whose. Accounts are found by id, and an email never finds one."""

from __future__ import annotations

from datetime import UTC
from typing import TYPE_CHECKING, cast
from uuid import uuid4

from django.contrib.auth import get_user_model
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from . import details, roles, signals
from .models import Link
from .person import Person

if TYPE_CHECKING:
    from django.contrib.auth.models import AbstractUser

User = cast("type[AbstractUser]", get_user_model())


class Refused(Exception):
    """Says why someone who is signed in to Jocoso gets no account here."""


def find(person: Person) -> Link | None:
    """The first time, this links the account that they were imported from."""
    link = Link.objects.select_related("user").filter(jocoso_id=person.id).first()
    if link and str(link.user.pk) == person.external_id:
        return link
    former = imported_as(person)
    # Everyone is imported as a CUSTOMER, which must not demote staff by accident.
    if former is None or all(roles.is_above(former, it) for it in (person.role, person.lost_role)):
        return link
    with transaction.atomic():
        if link:
            # They signed in before anything showed that account to be theirs.
            signals.user_replaced.send(Link, user=link.user, link=link, successor=former)
            former.is_active &= link.user.is_active or link.is_disabled
            details.close(link)
            link.jocoso_id, link.replaced_for = uuid4(), person.id
            link.save()
        return attach(former, person)


def find_or_make(person: Person) -> Link:
    try:
        return find(person) or make(person)
    except IntegrityError:
        # The webhook and the first page often arrive together.
        return Link.objects.get(jocoso_id=person.id)


@transaction.atomic
def make(person: Person) -> Link:
    # A second account would hide their orders, or leave a superuser's behind.
    if imported_as(person):
        raise Refused(
            "This account is staff in Django, and has a lower role in Jocoso."
            " `jocoso user role` sets that."
        )
    namesakes = User._default_manager.filter(email__iexact=person.email, jocoso=None)
    if person.is_confirmed and (namesake := namesakes.first()):
        raise Refused(
            "An account with this email is not linked to Jocoso. If it is the same person, run"
            f" `jocoso user set {person.id} externalId={namesake.pk}`."
        )
    # The email comes afterwards. Oscar gives a new user whatever a guest has left under it.
    user = User(email=details.placeholder(person.id))
    if User.USERNAME_FIELD != "email":
        setattr(user, User.USERNAME_FIELD, f"jocoso-{person.id}")
    return attach(user, person)


def attach(user: AbstractUser, person: Person) -> Link:
    # This also voids their earlier sessions and reset links.
    user.set_unusable_password()
    user.save()
    name = f"{getattr(user, 'first_name', '')} {getattr(user, 'last_name', '')}".strip()
    # A demotion must find the role that it takes away.
    role = "SELLER" if user.is_staff and person.role == "CUSTOMER" else ""
    return Link.objects.create(
        user=user,
        jocoso_id=person.id,
        name=name if person.name else "",
        role=role,
        is_disabled=person.was_disabled,
    )


def imported_as(person: Person) -> AbstractUser | None:
    """The unlinked account whose key is their external id.

    Users from another system may have numbers too. So something else must agree.
    """
    user = with_their_number(person)
    if user is None:
        return None
    joined = getattr(user, "date_joined", None)
    # The import takes a date that has no zone for UTC.
    agrees = user.email.lower() == person.email or (
        joined is not None
        and joined.replace(microsecond=0, tzinfo=joined.tzinfo or UTC) == person.created_at
    )
    return user if agrees else None


def with_their_number(person: Person) -> AbstractUser | None:
    if not person.external_id:
        return None
    try:
        user = User._default_manager.filter(pk=person.external_id, jocoso=None).first()
    except (ValueError, ValidationError, OverflowError):
        return None
    return user if user and str(user.pk) == person.external_id else None
