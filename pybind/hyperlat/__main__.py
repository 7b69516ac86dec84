"""The command line, as ``hyperlat`` and ``python -m hyperlat``."""

import base64
import json
import os
import signal
import sys

from ._library import load

# Jupyter starts the kernel in a notebook's folder, whose files "-m hyperlat" would take for modules.
_START = "import sys; sys.path[:] = filter(None, sys.path); import hyperlat.__main__ as m; sys.exit(m.main())"


def main() -> int:
    """Hands this process over to the command line in the library."""
    # Go restores these when it stops listening, and then a second Ctrl-C must end the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    call = {"launcher": [sys.executable, "-c", _START], "arguments": sys.argv[1:]}
    encoded = {key: [base64.b64encode(os.fsencode(word)).decode() for word in call[key]] for key in call}
    try:
        library = load()
    except (ImportError, MemoryError) as error:
        sys.exit(f"hyperlat: {error}")
    return int(library.hyperlatGoCommandLine(json.dumps(encoded).encode()))


if __name__ == "__main__":
    sys.exit(main())
