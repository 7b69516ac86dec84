"""Feeds an estimator several patterns, a batch at a time. The core takes the mean."""

import itertools
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import Executor
from typing import Any

from ._arguments import label_name
from ._executor import as_executor, batches, in_rounds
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
    executor = as_executor(executor)
    if isinstance(p, Pattern) or not isinstance(p, Iterable):
        return run(operation, pattern=p, **options)
    patterns = iter(p)
    head = list(itertools.islice(patterns, 1))
    if head and not isinstance(head[0], Pattern):  # Coordinates, perhaps: the codec says what is wrong.
        return run(operation, pattern=head[0] if patterns is p else p, **options)
    most, size = _BATCH if executor is None else _WORKER_BATCH, len(p) if isinstance(p, Sized) else 0
    tasks = batches(_following(patterns), lambda pattern: len(pattern.points), most, _BATCH_POINTS, first=1)
    return in_rounds(executor, operation, options, lambda: tasks, size, opening={"pattern": head})


def label_pair(between: Any) -> list[str] | None:
    """Returns two labels as the core names them."""
    if between is None:
        return None
    labels = list(between) if isinstance(between, Iterable) and not isinstance(between, str) else [between]
    if len(labels) != 2:
        raise ValueError(f'between is {between!r}; give two labels, as in between=("Na", "Cl")')
    return [label_name(label) for label in labels]


def _following(patterns: Iterator[Pattern]) -> Iterator[Pattern]:
    """Checks the patterns that follow the first."""
    for number, pattern in enumerate(patterns, 2):
        if not isinstance(pattern, Pattern):
            raise ValueError(
                f"item {number} of the patterns, counting from 1, is of type {type(pattern).__name__}; "
                "make each one with hl.Pattern(points, window)"
            )
        yield pattern
