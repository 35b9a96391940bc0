from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Any

from ._admin import Admin
from ._values import from_tagged, to_json


@dataclass(frozen=True)
class Call:
    """A call in the journal. A message is a dict, keyed as in the .proto."""

    id: int
    method: str
    scope: str
    protocol: str
    peer: str | None
    metadata: dict[str, list[str]]
    headers: dict[str, list[str]]
    trailers: dict[str, list[str]]
    requests: list[Any]
    responses: list[Any]
    status: str | None
    """The name of the code, or None while the call is open."""
    message: str | None
    details: list[dict[str, Any]]
    """The error's details, in protobuf's JSON."""
    cancelled: bool
    unmatched: bool
    start_time: str
    duration_ms: float
    timeout_ms: float | None
    """What the client's deadline allowed."""


def read_call(entry: dict[str, Any]) -> Call:
    same = "id method scope protocol peer metadata headers trailers status message details cancelled unmatched".split()
    return Call(
        **{key: entry[key] for key in same},
        requests=from_tagged(entry["requests"]),
        responses=from_tagged(entry["responses"]),
        start_time=entry["startTime"],
        duration_ms=entry["durationMs"],
        timeout_ms=entry["timeoutMs"],
    )


class HeldStream:
    """A stream of replies that a stub with `hold=True` keeps open."""

    def __init__(self, admin: Admin, scope: str, id: int) -> None:
        self._admin = admin
        self._scope = scope
        self.id = id

    def push(self, reply: object) -> None:
        """Sends a reply. It raises if the stream has ended."""
        self._admin.send("POST", f"/streams/{self.id}", to_json(reply))

    def is_open(self) -> bool:
        return any(held["id"] == self.id for held in self._admin.send("GET", "/streams", scope=self._scope)["streams"])

    def close(self, code: str | Enum = "OK", message: str | None = None) -> None:
        """Ends the stream, unless it has ended."""
        name = code.name if isinstance(code, Enum) else code
        self._admin.send("DELETE", f"/streams/{self.id}", tolerated=404, code=name, message=message)

    def __enter__(self) -> HeldStream:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
