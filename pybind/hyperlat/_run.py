"""Runs a named operation of the core: here, or in a helper."""

from collections.abc import Iterable, Iterator, Sized
from typing import Any

from . import _library
from ._arguments import prepare
from ._codec import decode, encode
from ._errors import warn
from ._object import Object
from ._points import pattern_request
from ._progress import Progress
from ._systems import frames_in, reader_of, refuse_overwritten


def quietly(operation: str, /, **options: Any) -> Any:
    """Returns an operation's result without raising its warnings."""
    call = _library.call
    if _library.is_forked():
        from ._helper import call
    if "pattern" in options:
        options["pattern"] = _held_whole(options["pattern"])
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


def as_patterns(several: Iterable[Any]) -> Iterator[Any]:
    """Yields the items, each frame of another library as a pattern, before the next is read."""
    if isinstance(several, list | tuple):
        refuse_overwritten(several)
    # A list or a generator may hold independent samples. A reader of MDAnalysis is an iterator too.
    frames = frames_in(several)
    is_reader = isinstance(several, Sized) and not isinstance(several, list | tuple)
    trajectory = type(several).__name__ if frames or is_reader else None
    for index, item in enumerate(frames or several):
        if isinstance(item, Object) or not reader_of(item):
            yield item
            continue
        operation, options = pattern_request(item, None, None, None)
        yield quietly(operation, frame=trajectory and {"trajectory": trajectory, "index": index}, **options)


def _held_whole(value: Any) -> Any:
    """Returns the frames of another library as patterns, for an operation that takes them at once."""
    if isinstance(value, Object):
        return value
    if frames_in(value) is not None:
        patterns = list(as_patterns(value))
        return patterns[0] if len(patterns) == 1 else patterns
    is_frames = isinstance(value, list | tuple) and value and reader_of(value[0])
    return list(as_patterns(value)) if is_frames else value
