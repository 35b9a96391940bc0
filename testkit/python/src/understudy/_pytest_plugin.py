"""Fixtures that share one server among all tests, those of pytest-xdist's workers too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pytest

from ._admin import own_server_tls
from ._errors import UnderstudyError
from ._understudy import Understudy

_SHARED = pytest.StashKey[dict[str, Any]]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("understudy_paths", "What Understudy serves: .proto files, stubs and folders.", type="paths")
    parser.addini("understudy_config", "Understudy's settings file, if it is not understudy.yaml.")


def pytest_configure_node(node: Any) -> None:
    """Pytest-xdist calls this for each worker, in the process that outlives them all."""
    config = node.config
    files = [config.rootpath / name for name in ("understudy.yaml", "understudy.yml")]
    if not (any(_settings(config).values()) or any(file.exists() for file in files)):
        return
    if _SHARED not in config.stash:
        try:
            server = _start(config)
            config.add_cleanup(server.close)
            config.stash[_SHARED] = {"url": server.url, "token": server.token, "target": server.target}
        except UnderstudyError as error:
            config.stash[_SHARED] = {"error": str(error)}
    node.workerinput["understudy"] = config.stash[_SHARED]


# Not as a decorator, which older versions of pytest leave untyped.
pytest.hookimpl(optionalhook=True)(pytest_configure_node)


@pytest.fixture(scope="session")
def understudy_server(pytestconfig: pytest.Config) -> Iterator[Understudy]:
    """The server that all tests share. Override this to start it in your own way."""
    shared = getattr(pytestconfig, "workerinput", {}).get("understudy")
    if shared is None:
        server = _start(pytestconfig)
    elif "error" in shared:
        raise UnderstudyError(shared["error"])
    else:
        server = Understudy.connect(**shared, tls=own_server_tls())
        server._has_other_workers = True
    with server:
        yield server


@pytest.fixture
def understudy(understudy_server: Understudy) -> Iterator[Understudy]:
    """A scope of the test's own. Its client must carry that: see `intercept` and `metadata`."""
    with understudy_server.scope() as scope:
        yield scope


def _settings(config: pytest.Config) -> dict[str, object]:
    return {"paths": config.getini("understudy_paths") or None, "config": config.getini("understudy_config") or None}


def _start(config: pytest.Config) -> Understudy:
    return Understudy.start(_settings(config), cwd=config.rootpath)
