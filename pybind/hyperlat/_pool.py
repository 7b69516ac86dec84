"""Feeds an estimator several patterns, a batch at a time. The core takes the mean."""

import copy
import itertools
import pickle
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sized
from concurrent.futures import Executor, Future
from contextlib import closing
from typing import Any

from ._arguments import label_name
from ._executor import as_executor, worker_count
from ._pattern import Pattern
from ._progress import Progress
from ._run import quietly, run

Patterns = Pattern | Iterable[Pattern]
Label = str | int

# The mean so far crosses to the core and back with each batch, so a batch should
# not be small. These bounds keep one at a few tens of megabytes.
_BATCH = 64
_BATCH_POINTS = 1 << 20
# A worker returns an estimate for each pattern, and several batches are under way.
_WORKER_BATCH = 4
_UNKNOWN_WORKERS = 32


def estimate(operation: str, p: Patterns, executor: Executor | None, /, **options: Any) -> Any:
    """Returns an estimator's result for one pattern, or its mean over several."""
    if executor is not None:
        executor = as_executor(executor)
    if isinstance(p, Pattern) or not isinstance(p, Iterable):
        return run(operation, pattern=p, **options)
    patterns = iter(p)
    head = list(itertools.islice(patterns, 1))
    if head and not isinstance(head[0], Pattern):  # Coordinates, perhaps: the codec says what is wrong.
        return run(operation, pattern=head[0] if patterns is p else p, **options)
    state = quietly(operation, pattern=head, pool={"more": True}, **options)
    progress = Progress()

    def add(batch: list[Pattern] | None, entries: list[Any] | None) -> Any:
        progress.report("patterns", state["tally"]["patterns"], len(p) if isinstance(p, Sized) else 0)
        pool = {"state": state, "entries": entries, "more": True}
        # A result keeps its call's input alive, so without the copy each state would hold all before it.
        return copy.deepcopy(quietly(operation, pattern=batch, pool=pool, **options))

    with closing(progress):
        if executor is None:
            for batch in _batches(patterns, _BATCH):
                state = add(batch, None)
        else:
            request = pickle.dumps((operation, state["plan"], options))
            with closing(_shares(executor, request, patterns)) as shares:
                for entries in shares:
                    state = add(None, entries)
    return run(operation, pool={"state": state}, **options)


def label_pair(between: Any) -> list[str] | None:
    """Returns two labels as the core names them."""
    if between is None:
        return None
    labels = list(between) if isinstance(between, Iterable) and not isinstance(between, str) else [between]
    if len(labels) != 2:
        raise ValueError(f'between is {between!r}; give two labels, as in between=("Na", "Cl")')
    return [label_name(label) for label in labels]


def _batches(patterns: Iterator[Pattern], size: int) -> Iterator[list[Pattern]]:
    """Cuts up the patterns that follow the first."""
    batch, points = [], 0
    for number, pattern in enumerate(patterns, 2):
        if not isinstance(pattern, Pattern):
            raise ValueError(
                f"item {number} of the patterns, counting from 1, is of type {type(pattern).__name__}; "
                "make each one with hl.Pattern(points, window)"
            )
        batch.append(pattern)
        points += len(pattern.points)
        if len(batch) == size or points >= _BATCH_POINTS:
            yield batch
            batch, points = [], 0
    if batch:
        yield batch


def _shares(
    executor: Executor, request: bytes, patterns: Iterator[Pattern]
) -> Generator[list[Any], None, None]:
    """Yields, in order, what the workers make of each batch. Two batches for each are under way."""
    most = 2 * (worker_count(executor) or _UNKNOWN_WORKERS)
    pending: deque[Future[list[Any]]] = deque()
    before = 1
    try:
        for batch in _batches(patterns, _WORKER_BATCH):
            pending.append(executor.submit(_entries, request, pickle.dumps(batch), before))
            before += len(batch)
            if len(pending) == most:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _entries(request: bytes, batch: bytes, before: int) -> list[Any]:
    operation, plan, options = pickle.loads(request)
    pool = {"plan": plan, "before": before}
    entries: list[Any] = quietly(operation, pattern=pickle.loads(batch), pool=pool, **options)
    return entries
