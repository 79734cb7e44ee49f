"""Rate limits, as token buckets in this process's memory. Forgetting them at a restart harms nobody.

A whole class may share one address, so an address's allowances are those of a lecture hall. The strict
allowance is each student's own.
"""

from __future__ import annotations

import math
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass
from ipaddress import ip_network

from flask import Flask, current_app, request

from tutor.web.errors import Refusal

MOST_BUCKETS = 50_000


@dataclass(frozen=True)
class Allowance:
    name: str
    burst: int
    per_minute: float


REQUESTS = Allowance("requests", burst=10_000, per_minute=20_000)
UNLIMITED_ENDPOINTS = ("static", "api.health")


class Buckets:
    def __init__(self) -> None:
        self._levels: OrderedDict[tuple[str, object], tuple[float, float]] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, allowance: Allowance, who: object, now: float) -> float:
        """Use one token and give 0, or give the seconds until there is one."""
        key, rate = (allowance.name, who), allowance.per_minute / 60
        with self._lock:
            level, then = self._levels.pop(key, (allowance.burst, now))
            level = min(allowance.burst, level + (now - then) * rate)
            self._levels[key] = (level - 1 if level >= 1 else level, now)
            if len(self._levels) > MOST_BUCKETS:
                self._levels.popitem(last=False)
        return max(0.0, (1 - level) / rate)


def install(app: Flask) -> None:
    if app.config["SETTINGS"].rate_limits:
        app.extensions[__name__] = Buckets()
        app.before_request(_limit_address)


def limit(allowance: Allowance, who: object = None) -> None:
    """Refuse this request if `who`, by default its address, has used the allowance up."""
    buckets = current_app.extensions.get(__name__)
    if buckets is not None and (wait := buckets.take(allowance, who or _address(), time.monotonic())):
        raise Refusal(429, "http.too-often", retry_after=math.ceil(wait))


def _limit_address() -> None:
    if request.endpoint not in UNLIMITED_ENDPOINTS:
        limit(REQUESTS)


def _address() -> str:
    """One subscriber has a whole /64 of IPv6."""
    address = request.remote_addr or ""
    try:
        return str(ip_network(f"{address}/64", strict=False)) if "." not in address else address
    except ValueError:
        return address
