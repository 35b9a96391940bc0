from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta
from time import monotonic, sleep
from typing import TypeVar

__tracebackhide__ = True
T = TypeVar("T")


def seconds(within: float | timedelta) -> float:
    limit = within.total_seconds() if isinstance(within, timedelta) else within
    if not isinstance(limit, (int, float)) or not limit >= 0:
        raise TypeError(f"within is {within!r}; give seconds, or a timedelta")
    return limit


def poll(limit: float, ask: Callable[[], T], is_final: Callable[[T], bool]) -> T:
    """Asks until the answer is final, and once more when the time is up."""
    end = monotonic() + limit
    while True:
        asked = monotonic()
        answer = ask()
        if is_final(answer) or asked >= end:
            return answer
        sleep(max(0, min(max(0.01, monotonic() - asked), end - monotonic())))
