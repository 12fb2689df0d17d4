"""Verifies an access token with PyJWT. A revoked token passes until it expires."""

import os
from typing import Any

import jwt

KEYS_URL = os.environ.get("AUTH_URL", "http://127.0.0.1:8000") + "/.well-known/jwks.json"
keys = jwt.PyJWKClient(KEYS_URL, lifespan=60, timeout=2)


def claims_of(token: str) -> dict[str, Any]:
    """Raises jwt.PyJWTError unless the token is good."""
    key = keys.get_signing_key_from_jwt(token)
    return jwt.decode(token, key, algorithms=["ES256"], issuer="jocoso", audience="jocoso")
