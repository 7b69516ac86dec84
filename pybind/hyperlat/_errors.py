"""The exceptions and the warning that the core's statuses become."""

import errno
import os
import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class HyperlatWarning(UserWarning):
    """A doubt about a result. The result keeps it too, in ``.warnings``."""


class MemoryLimitError(MemoryError, ValueError):
    """The work would exceed ``HYPERLAT_MAX_MEMORY``, and was not started."""


class UnsupportedError(NotImplementedError, ValueError):
    """The request has no answer, such as theory that is not known for a model."""


_FILE_ERRORS = {
    errno.ENOENT: FileNotFoundError,
    errno.EACCES: PermissionError,
    errno.EISDIR: IsADirectoryError,
    errno.ENOSPC: OSError,
}
# A message may quote a label, and a terminal would obey these.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def exception(status: int, message: str) -> Exception:
    """Returns the exception for a status of hyperlat.h."""
    message = _CONTROLS.sub("\ufffd", message)
    if status == 4:
        code = next((code for code in _FILE_ERRORS if os.strerror(code).lower() in message.lower()), 0)
        error = _FILE_ERRORS.get(code, OSError)(message)
        error.errno = code or None
        return error
    return {1: ValueError, 2: MemoryLimitError, 3: UnsupportedError}.get(status, RuntimeError)(message)


def warn(messages: Iterable[str]) -> None:
    """Raises warnings at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(_CONTROLS.sub("\ufffd", message), HyperlatWarning, stacklevel=level)
