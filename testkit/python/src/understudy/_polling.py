from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from datetime import timedelta
from time import monotonic, sleep
from typing import TypeVar, Union

from ._errors import UnderstudyError

__tracebackhide__ = True
T = TypeVar("T")
Time = Union[float, str, timedelta]
_UNITS = {"ms": 0.001, "s": 1, "m": 60}


def seconds(within: Time) -> float:
    text = re.fullmatch(r"(\d+(?:\.\d+)?)(ms|s|m)", within) if isinstance(within, str) else None
    if text:
        return float(text[1]) * _UNITS[text[2]]
    limit = within.total_seconds() if isinstance(within, timedelta) else within
    if not isinstance(limit, (int, float)) or not limit >= 0:
        raise TypeError(f'within is {within!r}; give seconds, a timedelta, or text such as "2s"')
    return limit


def poll(limit: float, ask: Callable[[], T], is_final: Callable[[T], bool]) -> T:
    """Asks until the answer is final, and once more when the time is up."""
    end = monotonic() + limit
    while True:
        asked = monotonic()
        answer = ask()
        if is_final(answer) or asked >= end:
            return answer
        _check_no_event_loop()
        sleep(max(0, min(max(0.01, monotonic() - asked), end - monotonic())))


def _check_no_event_loop() -> None:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return
    raise UnderstudyError("waiting here would stop the event loop, and its calls; use `await asyncio.to_thread(...)`")
