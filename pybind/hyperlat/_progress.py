"""A progress bar that appears once a call has taken a second."""

import os
import sys
import time
from typing import Any

_DELAY_SECONDS = 1.0


def _wanted() -> bool:
    if setting := os.environ.get("HYPERLAT_PROGRESS"):
        return setting != "0"
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """Shows the current stage of one call."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._bar: Any = None
        self._stage = ("", 0)

    def report(self, stage: str, done: int, total: int) -> None:
        if total == 0 or time.monotonic() - self._start < _DELAY_SECONDS or not _wanted():
            return
        if self._bar is None or (stage, total) != self._stage or done < self._bar.n:
            from tqdm import tqdm

            self.close()
            self._bar, self._stage = tqdm(desc=stage, total=total, initial=done, leave=False), (stage, total)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
