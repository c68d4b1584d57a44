"""The `recognize` command."""

import signal
import sys

from ._native import run_command


def main() -> None:
    # Python's own handler would wait until the whole batch is done.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_command(["recognize", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
