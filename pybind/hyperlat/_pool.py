"""Feeds an estimator several patterns or fields, a batch at a time. The core takes the mean."""

import itertools
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import Executor
from typing import Any

from ._arguments import label_name
from ._executor import as_executor, batches, in_rounds
from ._object import Object
from ._pattern import Pattern
from ._run import run

Patterns = Pattern | Iterable[Pattern]
Label = str | int

# The mean so far crosses to the core and back with each batch, so a batch should
# not be small. These bounds keep one at a few tens of megabytes.
_BATCH = 64
_BATCH_POINTS = 1 << 20
# A worker returns an estimate for each pattern, and several batches are under way.
_WORKER_BATCH = 4


def estimate(operation: str, p: Patterns, executor: Executor | None, /, **options: Any) -> Any:
    """Returns an estimator's result for one pattern, or its mean over several."""
    return averaged(Pattern, operation, p, executor, **options)


def averaged(kind: type[Object], operation: str, x: Any, executor: Executor | None, /, **options: Any) -> Any:
    """Is estimate for data of a kind: patterns or fields."""
    executor, name = as_executor(executor), kind._class
    if isinstance(x, Object) or not isinstance(x, Iterable):
        return run(operation, **{name: x}, **options)
    items = iter(x)
    head = list(itertools.islice(items, 1))
    if head and not isinstance(head[0], kind):  # Coordinates, perhaps: the codec says what is wrong.
        return run(operation, **{name: head[0] if items is x else x}, **options)
    most, size = _BATCH if executor is None else _WORKER_BATCH, len(x) if isinstance(x, Sized) else 0
    tasks = batches(_following(kind, items), lambda item: item.n, most, _BATCH_POINTS, first=1)
    return in_rounds(executor, operation, options, lambda: tasks, size, opening={name: head})


def label_pair(between: Any) -> list[str] | None:
    """Returns two labels as the core names them."""
    if between is None:
        return None
    labels = list(between) if isinstance(between, Iterable) and not isinstance(between, str) else [between]
    if len(labels) != 2:
        raise ValueError(f'between is {between!r}; give two labels, as in between=("Na", "Cl")')
    return [label_name(label) for label in labels]


def _following(kind: type[Object], items: Iterator[Any]) -> Iterator[Any]:
    """Checks the patterns or fields that follow the first."""
    for number, item in enumerate(items, 2):
        if not isinstance(item, kind):
            raise ValueError(
                f"item {number} of the {kind._class}s, counting from 1, is of type {type(item).__name__}; "
                f"make each one with {'hl.Pattern(points, window)' if kind is Pattern else 'hl.Field(array)'}"
            )
        yield item
