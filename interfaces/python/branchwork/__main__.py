"""The branchwork command."""

import os
import signal
import sys

from . import _core


def main() -> None:
    """Replaces this process with the compiled command."""
    # Python ignores these, and that would outlast the exec.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    program = os.path.join(os.path.dirname(_core.__file__), "bin", "branchwork")
    os.execv(program, ["branchwork", *sys.argv[1:]])


if __name__ == "__main__":
    main()
