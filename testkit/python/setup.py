"""Puts the server in the wheel. All else is in pyproject.toml."""

import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class WithServer(build_py):
    def run(self):
        super().run()
        bundle = Path(__file__).resolve().parent.parent / "bundle-server"
        subprocess.run(["bash", bundle, Path(self.build_lib, "understudy", "server")], check=True)


setup(cmdclass={"build_py": WithServer})
