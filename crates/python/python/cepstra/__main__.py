"""The `cepstra` command, as the wheel installs it."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command as a program of its own would run."""
    # Python's handler would not run until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # If a standard stream is closed, an output would get its number, and messages with it.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.exit(_native.run_command(["cepstra", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
