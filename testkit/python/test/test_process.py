import os
import signal
import ssl
import subprocess
import sys
import time
from pathlib import Path

import pytest

from understudy import Understudy, UnderstudyError


def test_a_failed_start_raises_the_servers_problems(tmp_path):
    (tmp_path / "stubs.yaml").write_text("Orders/Get: {reply: {nots: x}}")
    with pytest.raises(UnderstudyError, match='stubs.yaml:1:22: .*did you mean "note"'):
        Understudy.start(paths=["protos", tmp_path])


def test_no_java_is_one_sentence(monkeypatch):
    monkeypatch.setenv("JAVA_HOME", "/nowhere")
    with pytest.raises(UnderstudyError, match="^understudy: Java 17 or newer is needed; install it, or set JAVA_HOME$"):
        Understudy.start(paths="protos")


def test_the_server_ends_with_a_killed_parent_whose_fork_lives_on():
    script = """
import os, time, understudy
server = understudy.Understudy.start(paths="protos")
if not os.fork():
    print(server.url, os.getpid(), flush=True)
time.sleep(60)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as parent:
        url, fork = parent.stdout.readline().split()
        Understudy.connect(url)
        parent.kill()
    try:
        with pytest.raises(UnderstudyError, match="cannot reach"):
            for _ in range(300):
                Understudy.connect(url)
                time.sleep(0.1)
    finally:
        os.kill(int(fork), signal.SIGKILL)


def test_mutual_tls_and_a_token():
    pair = (Path("server.crt"), Path("server.key"))
    settings = {"tls_cert": pair[0], "tls_key": pair[1], "tls_client_ca": pair[0], "admin_token": "open-sesame"}
    tls = ssl.create_default_context(cafile=pair[0])
    tls.load_cert_chain(*pair)
    with Understudy.start(paths="protos", client_certificate=pair, **settings) as server:
        with pytest.raises(UnderstudyError, match="needs its admin token"):
            Understudy.connect(server.url, tls=tls)
        with Understudy.connect(server.url, tls=tls, token=server.token) as remote:
            remote.publish("placed", {})
        server.verify("topic/placed", times=1)
    with pytest.raises(UnderstudyError, match="the server is closed"):
        server.verify("Get", times=0)
