"""Python's values to the server's JSON, and back."""

from __future__ import annotations

import base64
import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from enum import Enum
from typing import Any

_CONDITIONS = "when whenAny whenMetadata whenSequence if status cancelled times atLeast atMost".split()
_MAX_DEPTH = 256


def to_json(value: object, *, marks_bytes: bool = False) -> str:
    """In a stub or a claim, bytes can say that they are, so that a field of text refuses them."""
    return json.dumps(_plain(value, [], marks_bytes))


def with_keywords(keys: Mapping[str, object] | None, keywords: Mapping[str, object]) -> dict[str, object]:
    """The keys of a stub or a claim. As a keyword, `whenAny` is `when_any`, and `if` is `if_`."""
    if keys is not None and not isinstance(keys, Mapping):
        raise TypeError(f"give a dict or keywords, such as times=1, not {keys!r}")
    merged: dict[str, object] = {}
    for name, value in [*(keys or {}).items(), *keywords.items()]:
        key = re.sub(r"_([a-z]?)", lambda found: found[1].upper(), name)
        if key in merged:
            raise TypeError(f"{key} is given twice")
        if value is None and key in _CONDITIONS:
            raise TypeError(f"{name} is None, which would match more calls; give a value, or leave it out")
        merged[key] = value
    return merged


def _plain(value: object, path: list[str], marks_bytes: bool) -> object:
    if len(path) > _MAX_DEPTH:
        raise TypeError(".".join(path[:5]) + "... holds itself, or is nested too deeply")
    if isinstance(value, Enum):
        # One that is also a str or an int equals its value.
        return value.value if isinstance(value, (str, int)) else value.name
    if isinstance(value, float) and 2**53 <= abs(value) <= 2**64:
        raise TypeError(f"{'.'.join(path)} is too large for a float to hold exactly; give an int or a str")
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (bytes, bytearray, memoryview)):
        text = base64.b64encode(value).decode()
        return {"@type": "bytes", "@wire": text} if marks_bytes else text
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        seconds, micros = divmod(abs(value) // timedelta(microseconds=1), 1_000_000)
        return f"{'-' if value < timedelta() else ''}{seconds}.{micros:06}s"
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {_plain(key, path, False): _plain(item, [*path, str(key)], marks_bytes) for key, item in value.items()}
    if isinstance(value, Sequence):
        return [_plain(item, [*path, str(index)], marks_bytes) for index, item in enumerate(value)]
    advice = (
        "write a dict, or use protobuf's json_format.MessageToDict"
        if hasattr(value, "SerializeToString")
        else "give a dict, list, str, number, bytes, datetime or timedelta"
    )
    raise TypeError(f"{'.'.join(path) or 'the value'} is a {type(value).__name__}; {advice}")


def from_tagged(value: Any) -> Any:
    """Reads a message in the admin API's tagged form."""
    if isinstance(value, list):
        return [from_tagged(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    if tag == "fields":
        return {name: from_tagged(item) for name, _, item in content}
    if tag == "map":
        return {from_tagged(key): from_tagged(item) for key, item in content}
    if tag == "int64":
        return int(content)
    if tag == "float":
        return float(content)
    return base64.b64decode(content) if tag == "bytes" else content
