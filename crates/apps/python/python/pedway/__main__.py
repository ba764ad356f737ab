"""The `pedway` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would keep Ctrl-C to itself until the command returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main([sys.executable, "-P", "-m", "pedway"], ["pedway", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
