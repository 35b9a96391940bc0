from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

from ._errors import UnderstudyError

NO_JAVA = "understudy: Java 17 or newer is needed; install it, or set JAVA_HOME"
_READY = "understudy ready "
_STOP_SECONDS = 30


def launcher(words: list[str]) -> list[str]:
    """How to run the `understudy` command that the package holds."""
    server = Path(__file__).with_name("server")
    if os.name == "posix":
        return ["/bin/sh", str(server / "bin" / "understudy"), *words]
    # Not through understudy.cmd, as cmd.exe would read the words as commands.
    home = os.environ.get("JAVA_HOME", "").replace('"', "")
    java = str(Path(home, "bin", "java.exe")) if home else "java"
    options = ["-Dsun.misc.unsafe.memory.access=allow", *os.environ.get("JAVA_OPTS", "").split()]
    return [java, *options, "-jar", str(server / "understudy.jar"), *words]


class Child:
    """A server's process. It ends when its standard input closes, so it cannot outlive this one."""

    def __init__(self, settings: str, cwd: str | os.PathLike[str] | None) -> None:
        if cwd is not None and not os.path.isdir(cwd):
            raise UnderstudyError(f"there is no folder {cwd}")
        try:
            self._process = subprocess.Popen(
                launcher(["serve", "--test-child"]),
                cwd=cwd,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
        except FileNotFoundError:
            raise UnderstudyError(NO_JAVA) from None
        assert self._process.stdin and self._process.stdout
        self._input, output = self._process.stdin, self._process.stdout
        try:
            # A failed start is reported by the exit, not by the pipe that it breaks.
            with suppress(OSError):
                print(settings, file=self._input, flush=True)
            ready = self._await_ready(output)
        except BaseException:
            self.stop()
            output.close()
            raise
        self.url: str = ready["url"]
        self.token: str | None = ready.get("token")
        threading.Thread(target=self._forward, args=[output], name="understudy-log", daemon=True).start()

    def stop(self) -> None:
        with suppress(OSError):
            # A fork of this process may hold the pipe open, so closing it is not enough.
            print("stop", file=self._input, flush=True)
        with suppress(OSError):
            self._input.close()
        try:
            self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _await_ready(self, output: IO[str]) -> dict[str, str]:
        said = ""
        for line in output:
            if line.startswith(_READY):
                sys.stderr.write(said)
                return dict(json.loads(line[len(_READY):]))
            said += line
        if "UnsupportedClassVersionError" in said:
            said = NO_JAVA
        raise UnderstudyError(said.strip() or f"the server ended as it started, with {self._process.wait()}")

    def _forward(self, output: IO[str]) -> None:
        with output:
            for line in output:
                # A test framework may have closed the stream that it put there.
                with suppress(ValueError, OSError):
                    sys.stderr.write(line)
