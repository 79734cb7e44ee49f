"""The secrets in links. Each has 144 bits, and the database holds only its hash.

The students' link is derived from the teacher's, so the teacher's page can show it though neither is stored.
"""

from __future__ import annotations

import hashlib
import hmac
import json
import secrets
from base64 import urlsafe_b64encode
from typing import Any

TOKEN_BYTES = 18


def new_token() -> str:
    return secrets.token_urlsafe(TOKEN_BYTES)


def derived(key: str, *purpose: Any) -> str:
    """A token that is the same for the same arguments, and tells nothing about the key."""
    digest = hmac.digest(key.encode(), json.dumps(purpose).encode(), "sha256")
    return urlsafe_b64encode(digest[:TOKEN_BYTES]).decode()


def class_token(teacher_token: str) -> str:
    return derived(teacher_token, "class")


def hashed(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
