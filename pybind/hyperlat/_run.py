"""Runs a named operation of the core: here, or in a helper."""

from typing import Any

from . import _library
from ._arguments import prepare
from ._codec import decode, encode
from ._errors import warn
from ._progress import Progress


def quietly(operation: str, /, **options: Any) -> Any:
    """Returns an operation's result without raising its warnings."""
    call = _library.call
    if _library.is_forked():
        from ._helper import call
    progress = Progress()
    text, arrays = encode({name: prepare(name, value) for name, value in options.items()})
    try:
        return decode(call(operation, text, dict(arrays), progress.report))
    finally:
        # The encoder's functions refer to each other, and would hold this until cycles are collected.
        # The call has its own dict, since a result may share memory with the arrays.
        arrays.clear()
        progress.close()


def run(operation: str, /, **options: Any) -> Any:
    """Returns an operation's result, and raises its warnings."""
    result = quietly(operation, **options)
    if doubts := getattr(result, "warnings", None):
        warn(doubts)
    return result
