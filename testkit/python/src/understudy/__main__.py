"""The `understudy` command."""

import os
import subprocess
import sys

from ._child import NO_JAVA, launcher


def main() -> None:
    command = launcher(sys.argv[1:])
    if os.name == "posix":
        os.execv(command[0], command)
    try:
        sys.exit(subprocess.call(command))
    except FileNotFoundError:
        sys.exit(NO_JAVA)


if __name__ == "__main__":
    main()
