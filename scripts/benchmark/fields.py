"""Three fields of the shop's own, and each user's values for them."""

SETTINGS = """
[fields]
phone = { country = "CL" }
rut = { kind = "rut" }
newsletter = { kind = "consent", label = "Send me offers" }
"""
HEADERS = ",fields.phone,fields.rut,fields.newsletter"


def scattered(user: int) -> int:
    """In no order, as real numbers are, and different for each user."""
    return user * 7_368_787 % 10_000_019


def phone(user: int) -> str:
    return f"9{scattered(user):08}"


def rut(user: int) -> str:
    body = str(10_000_000 + scattered(user))
    total = sum(int(digit) * (2 + place % 6) for place, digit in enumerate(reversed(body)))
    return f"{body}-{'0123456789K'[-total % 11]}"


def cells(user: int) -> str:
    return f",{phone(user)},{rut(user)},{user % 2}"
