"""Signs people up in a Django project, each with the hasher that they name."""

import json
import sys

import django
from django.contrib.auth import authenticate, hashers
from django.core.management import call_command
from django.test import override_settings

hashers.PBKDF2PasswordHasher.iterations = 1000
hashers.Argon2PasswordHasher.memory_cost = 1024
hashers.BCryptSHA256PasswordHasher.rounds = 5
hashers.ScryptPasswordHasher.work_factor = 1024

BUILT_IN = {
    hasher.algorithm: f"{hashers.__name__}.{name}"
    for name, hasher in vars(hashers).items()
    if name.endswith("PasswordHasher") and hasher.algorithm
}


def sign_up(person):
    # This module can be loaded only after django.setup().
    from django.contrib.auth.forms import UserCreationForm

    email, password = person["email"], person["password"]
    if person.get("cut"):
        # What bcrypt did by itself before version 5, which refuses a longer password.
        password = password.encode()[:72].decode()
    form = UserCreationForm({"username": email, "password1": password, "password2": password})
    assert form.is_valid(), form.errors
    user = form.save()
    user.email = email
    user.first_name, user.last_name = person["name"].split(" ", 1)
    user.is_active = not person.get("disabled")
    user.is_superuser = person.get("superuser", False)
    if person.get("passwordless"):
        user.set_unusable_password()
    user.save()
    signs_in = authenticate(username=email, password=password) is not None
    return {"id": str(user.pk), "signsIn": signs_in}


django.setup()
call_command("migrate", verbosity=0)
people = json.load(sys.stdin)
assert {person["hasher"] for person in people} == set(BUILT_IN), f"Django has {list(BUILT_IN)}"
made = []
for person in people:
    with override_settings(PASSWORD_HASHERS=[BUILT_IN[person["hasher"]]]):
        made.append(sign_up(person))
json.dump(made, sys.stdout)
