"""Feeds an estimator several patterns or fields, a batch at a time. The core takes the mean."""

import itertools
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ._arguments import label_name
from ._executor import as_executor, batches, in_rounds
from ._object import Object
from ._pattern import Pattern
from ._run import as_patterns, run
from ._systems import frames_in

Patterns = Pattern | Iterable[Pattern]
Label = str | int

# The mean so far crosses to the core and back with each batch, so a batch should
# not be small. These bounds keep one at a few tens of megabytes.
_BATCH = 64
_BATCH_POINTS = 1 << 20
# A worker returns an estimate for each pattern, and several batches are under way.
_WORKER_BATCH = 4
_MAKERS = {
    "pattern": "hl.Pattern(points, window)",
    "field": "hl.Field(array)",
    "packing": "hl.Particles(p, radii)",
}
# The most points that are held while none of the patterns has the labels asked for.
_OPENING_POINTS = 1 << 24


def estimate(operation: str, p: Patterns, executor: Executor | None, /, **options: Any) -> Any:
    """Returns an estimator's result for one pattern, or its mean over several."""
    return averaged(Pattern, operation, p, executor, **options)


def averaged(kind: type[Object], operation: str, x: Any, executor: Executor | None, /, **options: Any) -> Any:
    """Is estimate for data of a kind: patterns or fields."""
    executor, name = as_executor(executor), kind._class
    holds_frames = frames_in(x) is not None
    if isinstance(x, Object) or not (holds_frames or isinstance(x, Iterable)):
        return run(operation, **{name: x}, **options)
    items = as_patterns(x) if kind is Pattern else iter(x)
    head = list(itertools.islice(items, 1))
    if head and not isinstance(head[0], kind):  # Coordinates, perhaps: the codec says what is wrong.
        return run(operation, **{name: head[0] if isinstance(x, Iterator) else x}, **options)
    if kind is Pattern:
        head = _opening(head, items, options.get("between"))
    most, size = (
        _BATCH if executor is None else _WORKER_BATCH,
        len(x) if isinstance(x, Sized) and not holds_frames else 0,
    )
    tasks = batches(_following(kind, items, len(head)), lambda item: item.n, most, _BATCH_POINTS, len(head))
    return in_rounds(executor, operation, options, lambda: tasks, size, opening={name: head})


def _opening(head: list[Any], items: Iterator[Any], between: list[str] | None) -> list[Any]:
    """Extends the first pattern to the first that surely has an estimate, since that fixes the plan."""

    def is_sparse(p: Pattern) -> bool:
        names = p.label_names or []
        counts = (
            np.count_nonzero(p.label_codes == names.index(a)) if a in names else 0 for a in between or ()
        )
        return bool(min(counts, default=p.n) < 2)

    following, points = _following(Pattern, items, 1), 0
    while head and is_sparse(head[-1]) and points < _OPENING_POINTS:
        points += head[-1].n
        pattern = next(following, None)
        if pattern is None:
            break
        head.append(pattern)
    return head


def label_pair(between: Any) -> list[str] | None:
    """Returns two labels as the core names them."""
    if between is None:
        return None
    labels = list(between) if isinstance(between, Iterable) and not isinstance(between, str) else [between]
    if len(labels) != 2:
        raise ValueError(f'between is {between!r}; give two labels, as in between=("Na", "Cl")')
    return [label_name(label) for label in labels]


def _following(kind: type[Object], items: Iterator[Any], before: int) -> Iterator[Any]:
    """Checks the patterns or fields that follow the first."""
    for number, item in enumerate(items, before + 1):
        if not isinstance(item, kind):
            raise ValueError(
                f"item {number} of the {kind._class}s, counting from 1, is of type {type(item).__name__}; "
                f"make each one with {_MAKERS[kind._class]}"
            )
        yield item
