import asyncio
import enum
import json
import math
import re
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from pathlib import Path

import grpc
import pytest
from clients import OPTIONS, Order, call, method

from understudy import UnderstudyError, UnderstudyWarning

CASES = json.loads(Path("cases.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_case(name, understudy, understudy_server):
    understudy_server.reset()
    outages = []

    def push_and_abort(kit, step):
        got = pool.submit(call, kit, step["method"], {})
        stream = kit.take_stream(step["method"])
        for note in step["with"]:
            stream.push({"note": note})
        assert stream.is_open()
        stream.close("ABORTED")
        assert not stream.is_open()
        return got.result()

    def call_soon(kit, step):
        pool.submit(lambda: (time.sleep(0.2), call(kit, step["method"], {})))

    actions = {
        "stub": lambda kit, step: kit.stub(step["method"], step["with"]),
        "call": lambda kit, step: call(kit, step["method"], step["with"]),
        "callSoon": call_soon,
        "verify": lambda kit, step: kit.verify(step["method"], step["with"], within=step.get("withinMs", 0) / 1000),
        "inOrder": lambda kit, step: kit.verify_in_order([{"method": each} for each in step["with"]]),
        "noUnmatchedCalls": lambda kit, step: kit.verify_no_unmatched_calls(),
        "noUnusedStubs": lambda kit, step: kit.verify_no_unused_stubs(),
        "calls": lambda kit, step: ",".join(each.requests[0]["note"] for each in kit.calls(step["method"])),
        "reset": lambda kit, step: kit.reset(),
        "outage": lambda kit, step: outages.append(kit.outage()),
        "endOutage": lambda kit, step: outages.pop().close(),
        "publish": lambda kit, step: kit.publish(step["topic"], step["with"]),
        "takeStream": lambda kit, step: kit.take_stream(step["method"], within=step["withinMs"] / 1000),
        "pushAndAbort": push_and_abort,
    }
    with understudy_server.scope() as other, ThreadPoolExecutor() as pool:
        for step in CASES[name]:
            kit = {"own": understudy, "other": other, "shared": understudy_server}[step.get("in", "own")]
            text = step.get("fails") or step.get("refused")
            if text:
                with pytest.raises(AssertionError if "fails" in step else UnderstudyError, match=re.escape(text)):
                    actions[step["do"]](kit, step)
            else:
                assert actions[step["do"]](kit, step) == step.get("gets")
    understudy_server.reset()


def test_values_cross_exactly_both_ways(understudy):
    plain = {"id": 2**64 - 1, "receipt": b"\0\xff", "line_totals": [-(2**63)], "parts": {7: b"a"}, "weight": -math.inf}
    placed = datetime(1970, 1, 1, 1, 0, 5, tzinfo=timezone(timedelta(hours=1)))
    understudy.stub("Get", when=plain, reply={**plain, "placed": placed, "wait": timedelta(milliseconds=-1500)})

    with grpc.insecure_channel(understudy.target, OPTIONS) as channel:
        reply = method(channel, "Get")(Order(**plain), metadata=understudy.metadata)

    assert reply == Order(**plain, placed={"seconds": 5}, wait={"seconds": -1, "nanos": -500_000_000})
    assert understudy.calls()[0].requests == [{**plain, "note": "", "state": "NEW"}]


def test_keywords_are_pythons_and_slips_are_refused(understudy):
    understudy.stub("Get", if_="request.id == 0", when_metadata={"x-absent": None}, reply={"note": "a"})
    assert call(understudy, "Get", {}) == "a"
    understudy.verify("Get", at_least=1, at_most=1)
    with pytest.raises(UnderstudyError, match=r'test_cases\.py:\d+.*did you mean "times"'):
        understudy.verify("Get", time=2)
    for claim in (2, {"when": Order(id=1)}, {"when": {"note": re.compile("a")}}, {"method": "Cancel"}):
        with pytest.raises(TypeError):
            understudy.verify("Get", claim)
    for claim in ({"when": None}, {"times": None}):
        with pytest.raises(TypeError, match="is None"):
            understudy.verify("Get", claim)


def test_values_that_could_be_misread(understudy):
    word = enum.Enum("Word", {"RED": "red"}, type=str).RED
    call(understudy, "Get", {"note": "red"})
    understudy.verify("Get", when={"note": word}, times=1, within="1s")
    with pytest.raises(UnderstudyError):
        understudy.verify("Get", when={"note": b"red"}, times=0)
    with pytest.raises(TypeError, match="too large"):
        understudy.verify("Get", when={"id": 2.0**60}, times=0)

    async def waiting():
        understudy.verify("Cancel", times=0, within=1)

    with pytest.raises(UnderstudyError, match="to_thread"):
        asyncio.run(waiting())


def test_a_client_that_forgot_the_scope_is_warned_of(understudy, understudy_server):
    call(understudy_server, "Cancel", {})
    with pytest.warns(UnderstudyWarning, match="scope"):
        understudy.verify("Cancel", times=0)


def test_the_interceptors_scope_every_kind_of_call(understudy):
    for name in ("Get", "Watch", "Import", "Chat"):
        understudy.stub(name, reply={"note": "a"})
        assert call(understudy, name, {}) == "a"

    async def with_asyncio():
        interceptors = understudy.aio_interceptors()
        async with grpc.aio.insecure_channel(understudy.target, OPTIONS, interceptors=interceptors) as channel:
            replies = [await method(channel, "Get")(Order(), metadata=[("x-own", "kept")])]
            replies += [await method(channel, "Import")(iter([Order()]))]
            replies += [reply async for reply in method(channel, "Watch")(Order())]
            return replies + [reply async for reply in method(channel, "Chat")(iter([Order()]))]

    assert [reply.note for reply in asyncio.run(with_asyncio())] == ["a"] * 4
    understudy.verify("Get", when_metadata={"x-own": "kept"}, times=1)
