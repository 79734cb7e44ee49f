"""The operator's settings, which all come from the environment."""

from __future__ import annotations

import logging
import os
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from tutor.messages import BadInput

PREFIX = "ODE_TUTOR_"
SHORTEST_SECRET = 32

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Settings:
    data_dir: Path
    database_url: str | None = None  # by default SQLite in the data folder
    broker_url: str | None = None
    secret_key: str | None = None  # by default generated, and kept in the data folder
    public_url: str | None = None  # the address in links and QR codes; by default that of the request
    proxies: int = 0  # how many reverse proxies stand in front, whose X-Forwarded headers are believed
    solver: bool = True
    rate_limits: bool = True

    @classmethod
    def from_environment(cls) -> Settings:
        from platformdirs import user_data_path

        secret, proxies = _text("SECRET_KEY"), _text("PROXIES") or "0"
        if secret is not None and len(secret) < SHORTEST_SECRET:
            raise BadInput("settings.short-secret", name=PREFIX + "SECRET_KEY", least=SHORTEST_SECRET)
        if not proxies.isdecimal():
            raise BadInput("settings.not-a-number", name=PREFIX + "PROXIES")
        if (public_url := _text("PUBLIC_URL")) and not re.fullmatch(r"https?://[^/?#\s]+/?", public_url):
            raise BadInput("settings.not-a-site", name=PREFIX + "PUBLIC_URL")
        return cls(
            data_dir=Path(_text("DATA_DIR") or user_data_path("ode-tutor", appauthor=False)),
            database_url=_text("DATABASE_URL"),
            broker_url=_text("BROKER_URL"),
            secret_key=secret,
            public_url=public_url,
            proxies=int(proxies),
            solver=_switch("SOLVER"),
            rate_limits=_switch("RATE_LIMITS"),
        )

    def secret(self) -> str:
        if self.secret_key:
            return self.secret_key
        try:
            return _stored_secret(self.data_dir / "secret-key")
        except OSError as error:
            log.warning("The secret key cannot be kept (%s), so open forms expire at a restart", error)
            return secrets.token_urlsafe(SHORTEST_SECRET)


def _text(name: str) -> str | None:
    return os.environ.get(PREFIX + name, "").strip() or None


def _switch(name: str) -> bool:
    value = (_text(name) or "on").lower()
    if value not in ("on", "off"):
        raise BadInput("settings.not-a-switch", name=PREFIX + name)
    return value == "on"


def _stored_secret(path: Path) -> str:
    if not path.exists() or path.stat().st_size < SHORTEST_SECRET:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Appending lets processes that start together agree: the first line wins.
        with open(path, "a", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secrets.token_urlsafe(SHORTEST_SECRET) + "\n")
    return next(line for line in path.read_text().split() if len(line) >= SHORTEST_SECRET)
