from __future__ import annotations

import os
import re
import secrets
import ssl
import sys
import threading
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, cast
from urllib.parse import quote

from . import _grpc
from ._admin import Admin, own_server_tls
from ._calls import Call, HeldStream, read_call
from ._child import Child
from ._errors import UnderstudyError, UnderstudyWarning
from ._polling import Time, poll, seconds
from ._values import to_json, with_keywords

# Pytest then shows a failure at the test's own line.
__tracebackhide__ = True

Keys = Mapping[str, object]
Channel = TypeVar("Channel")


class Understudy:
    """A server, or one scope of it. Get one from `start`, `connect` or `scope`."""

    def __init__(self, admin: Admin, target: str, scope_name: str = "", child: Child | None = None) -> None:
        self.target = target
        """The gRPC port, as `host:port`."""
        self.url = admin.url
        """The HTTP port, for Connect, gRPC-Web and REST."""
        self.token = admin.token
        self.scope_name = scope_name
        self.metadata = (("x-understudy-scope", scope_name),) if scope_name else ()
        """What puts a call in this scope."""
        self._admin = admin
        self._child = child
        self._closed = False
        self._scopes: list[Understudy] = []
        # Those of the server and all its scopes. The last to close ends the outage.
        self._outages: list[Outage] = []
        self._has_other_workers = False
        self._taken_streams: set[int] = set()
        self._lock = threading.Lock()

    @classmethod
    def start(
        cls,
        settings: Keys | None = None,
        /,
        *,
        cwd: str | os.PathLike[str] | None = None,
        client_certificate: tuple[str | os.PathLike[str], str | os.PathLike[str]] | None = None,
        **keys: object,
    ) -> Understudy:
        """Starts a server on free ports, with the keys of understudy.yaml, and returns when it can answer.

        `client_certificate` is the kit's own certificate and key, for a server that demands one.
        """
        tls = own_server_tls()
        if client_certificate:
            tls.load_cert_chain(*client_certificate)
        child = Child(to_json(with_keywords(settings, keys)), cwd)
        try:
            admin = Admin(child.url, child.token, tls)
            return cls(admin, admin.grpc_target(), child=child)
        except BaseException:
            child.stop()
            raise

    @classmethod
    def connect(
        cls, url: str, *, token: str | None = None, target: str | None = None, tls: ssl.SSLContext | None = None
    ) -> Understudy:
        """Uses a server that is running, by the URL of its HTTP port. Closing this leaves it running."""
        admin = Admin(url, token, tls)
        listening = admin.grpc_target()
        return cls(admin, target or listening)

    def scope(self, name: str | None = None) -> Understudy:
        """Opens a scope, with its own stubs, state and journal. It also sees the shared stubs."""
        if name is not None and not re.fullmatch(r"[!-~]([ -~]{0,254}[!-~])?", name):
            raise UnderstudyError(
                f'"{name}" cannot name a scope; use 1 to 256 printable ASCII characters, with no space at either end'
            )
        self._check_open()
        scope = Understudy(self._admin, self.target, name or f"test-{secrets.token_hex(8)}")
        scope._outages = self._outages
        if name is None:
            # On Redis, this tells the server that no call of the scope can have been lost.
            scope.reset()
        with self._lock:
            self._scopes = [*(other for other in self._scopes if not other._closed), scope]
        return scope

    def intercept(self, channel: Channel) -> Channel:
        """Wraps a grpcio channel, so that each call is in this scope."""
        return cast(Channel, _grpc.intercept(channel, self.metadata))

    def aio_interceptors(self) -> list[Any]:
        """The same, for the `interceptors` of a `grpc.aio` channel."""
        return _grpc.aio_interceptors(self.metadata)

    def stub(self, method: str, stubs: Keys | Sequence[Keys] | None = None, /, **keys: object) -> None:
        """Adds a stub, given as keywords or a dict, or a list of them, in front of the others."""
        if isinstance(stubs, str):
            raise TypeError("give a dict or keywords; for the text of a stub file, use add_stubs")
        each = [stubs or {}] if stubs is None or isinstance(stubs, Mapping) else stubs
        self.add_stubs(to_json({method: [with_keywords(one, keys) for one in each]}, marks_bytes=True))

    def add_stubs(self, yaml_or_json: str) -> None:
        """Adds the stubs in the text of a stub file."""
        answer = self._ask("POST", "/stubs", yaml_or_json, **_place())
        # Each worker's session fixtures add the same stubs, which then hide each other.
        if not self._has_other_workers:
            _warn(answer)

    def verify(
        self, method: str, claim: Keys | None = None, /, *, within: Time = 0, **keys: object
    ) -> None:
        """Raises an AssertionError, with the nearest calls, unless the claim holds. With no count: at least one."""
        whole = with_keywords(with_keywords(claim, keys), {"method": method})
        self._judge(whole, within, holds_from_the_start=whole.get("times") in (0, "0") or "atMost" in whole)

    def verify_in_order(self, calls: Sequence[Keys], *, within: Time = 0) -> None:
        """Checks that such calls, each a dict with a `method`, began in this order. Others may come between."""
        self._judge({"inOrder": [with_keywords(call, {}) for call in calls]}, within)

    def verify_no_unmatched_calls(self) -> None:
        self._judge({"noUnmatchedCalls": True}, 0)

    def verify_no_unused_stubs(self) -> None:
        self._judge({"noUnusedStubs": True}, 0)

    def calls(self, method: str | None = None) -> list[Call]:
        """The calls since the last reset, oldest first. It raises if the journal does not hold them whole."""
        journal = self._ask("GET", "/calls", method=method, messages="tagged")
        cut = any(call[f"{side}Count"] > len(call[f"{side}s"])
                  for call in journal["calls"] for side in ("request", "response"))
        if journal.get("lost"):
            why = "calls may have been lost with a replica; reset the scope"
        elif journal["dropped"] or cut:
            why = "the journal is past its limits; raise them, or reset more often"
        else:
            return [read_call(call) for call in journal["calls"]]
        raise AssertionError(f"the list of calls would be incomplete: {why}")

    def take_stream(self, method: str, *, within: Time = 10) -> HeldStream:
        """Waits until a stub with `hold=True` holds a stream that has not been taken."""
        def take() -> int | None:
            with self._lock:
                for stream in self._ask("GET", "/streams", method=method)["streams"]:
                    if stream["id"] not in self._taken_streams:
                        self._taken_streams.add(stream["id"])
                        return int(stream["id"])
            return None

        found = poll(seconds(within), take, lambda taken: taken is not None)
        if found is None:
            raise AssertionError(f"after {seconds(within):g} s, no stub holds a new stream of {method}")
        return HeldStream(self._admin, self.scope_name, found)

    def publish(self, topic: str, value: object, *, key: str | None = None, headers: Keys | None = None) -> None:
        """Publishes an event, and returns once it is acknowledged."""
        event = {"value": value, "headers": headers or {}, **({} if key is None else {"key": key})}
        self._ask("POST", f"/topics/{quote(topic, safe='')}", to_json(event))

    def outage(self) -> Outage:
        """Takes the whole server down, for every scope, until the outage is closed or this is reset."""
        self._ask("PUT", "/outage")
        return Outage(self)

    def reset(self, *, keep_stubs: bool = False) -> None:
        """Removes this scope's added stubs, and empties its journal and state."""
        self._ask("POST", "/reset", keepStubs=to_json(keep_stubs))
        self._end_outages(self._own_outages())

    def close(self) -> None:
        """Stops a server that `start` gave, and resets a scope."""
        if self._closed:
            return
        try:
            if self._child:
                self._child.stop()
                return
            for scope in self._scopes:
                scope.close()
            self._end_outages(self._own_outages())
            if self.scope_name:
                self.reset()
        finally:
            self._abandon()

    def __enter__(self) -> Understudy:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _abandon(self) -> None:
        """What was open on a server that has stopped has nothing left to close."""
        self._closed = True
        for outage in self._own_outages():
            self._outages.remove(outage)
        for scope in self._scopes:
            scope._abandon()

    def _own_outages(self) -> list[Outage]:
        """Those that a reset of this ends."""
        return [outage for outage in self._outages if outage._owner is self or not self.scope_name]

    def _end_outages(self, ended: list[Outage]) -> None:
        """The server has one outage, which goes to a scope that still wants it."""
        if any(outage in self._outages for outage in ended):
            self._outages[:] = [outage for outage in self._outages if outage not in ended]
            if self._outages:
                self._admin.send("PUT", "/outage", scope=self._outages[0]._owner.scope_name)
            else:
                self._admin.send("DELETE", "/outage")

    def _check_open(self) -> None:
        if self._closed:
            what = f"the scope {self.scope_name}" if self.scope_name else "the server"
            raise UnderstudyError(f"{what} is closed")

    def _ask(self, verb: str, path: str, body: str = "", **query: Any) -> dict[str, Any]:
        self._check_open()
        if self._has_other_workers and path in ("/reset", "/verify", "/calls", "/streams", "/outage"):
            raise UnderstudyError("other workers' tests share this server; use the fixture `understudy`, or no xdist")
        return self._admin.send(verb, path, body, scope=self.scope_name, **query)

    def _judge(self, claim: Keys, within: Time, holds_from_the_start: bool = False) -> None:
        """A claim that holds from the start, such as "never", is watched for the whole time."""
        limit, body, place = seconds(within), to_json(claim, marks_bytes=True), _place()

        def is_final(found: dict[str, Any]) -> bool:
            return bool(found["settled"] or (found["passed"] and not holds_from_the_start))

        verdict = poll(limit, lambda: self._ask("POST", "/verify", body, **place), is_final)
        if not verdict["passed"]:
            lead = f"after {limit:g} s, " if limit and not verdict["settled"] else ""
            raise AssertionError(lead + verdict["message"])
        _warn(verdict)


class Outage:
    """Lasts until it is closed, as at the end of a `with` block."""

    def __init__(self, owner: Understudy) -> None:
        self._owner = owner
        owner._outages.append(self)

    def close(self) -> None:
        self._owner._end_outages([self])

    def __enter__(self) -> Outage:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def _caller() -> tuple[str, int]:
    """The file and line at which the test called the kit."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename == _caller.__code__.co_filename:
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


def _place() -> dict[str, Any]:
    file, line = _caller()
    return {"source": os.path.basename(file), "line": line}


def _warn(answer: dict[str, Any]) -> None:
    for warning in answer.get("warnings", []):
        warnings.warn_explicit(warning, UnderstudyWarning, *_caller())
