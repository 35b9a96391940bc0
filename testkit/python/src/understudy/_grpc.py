"""Interceptors that add metadata to grpcio's calls. The kit does not depend on grpcio, so it is imported late."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Any

Metadata = Sequence[tuple[str, str]]
_KINDS = ("unary_unary", "unary_stream", "stream_unary", "stream_stream")


def intercept(channel: Any, metadata: Metadata) -> Any:
    grpc = importlib.import_module("grpc")
    if not isinstance(channel, grpc.Channel):
        raise TypeError("this is no grpc.Channel; make an asyncio channel with interceptors=aio_interceptors()")

    def add(self: object, go_on: Any, details: Any, request: Any) -> Any:
        return go_on(details._replace(metadata=_merged(details.metadata, metadata)), request)

    return grpc.intercept_channel(channel, *_one_for_each_kind(grpc, add))


def aio_interceptors(metadata: Metadata) -> list[Any]:
    aio = importlib.import_module("grpc.aio")

    async def add(self: object, go_on: Any, details: Any, request: Any) -> Any:
        return await go_on(details._replace(metadata=aio.Metadata(*_merged(details.metadata, metadata))), request)

    return _one_for_each_kind(aio, add)


def _merged(given: Metadata | None, added: Metadata) -> Metadata:
    return (*(pair for pair in given or () if pair[0] not in dict(added)), *added)


def _one_for_each_kind(module: Any, method: object) -> list[Any]:
    """An asyncio channel uses an interceptor for only one kind of call."""
    bases = {kind: getattr(module, kind.title().replace("_", "") + "ClientInterceptor") for kind in _KINDS}
    return [type("ScopeInterceptor", (base,), {f"intercept_{kind}": method})() for kind, base in bases.items()]
