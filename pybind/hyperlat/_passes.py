"""Goes through the chunks of a pattern as often as the core asks: here, on an executor, or with Dask."""

import pickle
from collections import deque
from collections.abc import Generator, Iterator, Sized
from concurrent.futures import Executor, Future
from contextlib import closing
from typing import Any

import numpy as np

from ._chunks import Chunks, Source, is_dask, part_of
from ._errors import warn
from ._executor import as_executor, worker_count
from ._progress import Progress
from ._run import quietly, run

# What some chunks give in one pass: for each quantity, an array to add and lists to join.
Sums = list[dict[str, Any]]

# Sums may be tens of megabytes, so few are under way if the number of workers is not known.
_UNKNOWN_WORKERS = 4


def in_passes(operation: str, chunks: Chunks, executor: Executor | None, /, **options: Any) -> Any:
    """Returns the result of an operation on chunks."""
    if executor is None and chunks._source is not None:
        return run(operation, chunks=chunks._source, **options)
    if "path" in (chunks._source or {}):
        raise ValueError(
            "a file is read from start to end, so an executor cannot share it; leave the executor out, "
            "or load the file as a Dask array and pass hl.Chunks(array, window)"
        )
    totals: list[Sums] = []
    while True:
        # Without points the core returns the result, or else the zeros from which the next pass starts.
        common = {"window": chunks.window, "relay": {"totals": totals}}
        step = quietly(operation, chunks=common, **options)
        if not isinstance(step, dict):
            warn(step.warnings)
            return step
        request, total = pickle.dumps((operation, common, options)), _own(step.pop("sums"))
        with closing(Progress()) as progress, closing(_all_sums(request, chunks, executor)) as shares:
            for done, sums in enumerate(shares, 1):
                _add_to(total, sums)
                progress.report(
                    f"pass {len(totals) + 1}", done, len(chunks) if isinstance(chunks, Sized) else 0
                )
        totals.append(total)


def _all_sums(request: bytes, chunks: Chunks, executor: Executor | None) -> Generator[Sums, None, None]:
    """Yields sums that together cover all points, in a fixed order."""
    if is_dask(chunks._points):
        yield _with_dask(request, chunks._points, chunks._weights, executor)
    elif executor is None:
        yield from (_sums(request, share) for share in chunks._shares())
    else:
        yield from _on_executor(as_executor(executor), request, chunks._shares())


def _own(sums: Sums) -> Sums:
    """Returns a copy, since a result keeps the points of its call alive."""
    return [{name: np.array(v) if name != "warnings" else list(v) for name, v in one.items()} for one in sums]


def _sums(request: bytes, share: Source) -> Sums:
    operation, common, options = pickle.loads(request)
    return _own(quietly(operation, chunks=common | share, **options)["sums"])


def _add_to(total: Sums, sums: Sums) -> None:
    for ours, theirs in zip(total, sums, strict=True):
        if "added" in theirs:
            ours["added"] += theirs["added"]
        if "listed" in theirs:
            ours["listed"] = np.concatenate([ours.get("listed", []), theirs["listed"]])
        if "warnings" in theirs:
            ours["warnings"] = list(dict.fromkeys(ours.get("warnings", []) + theirs["warnings"]))


def _on_executor(executor: Executor, request: bytes, shares: Iterator[Source]) -> Iterator[Sums]:
    most = 2 * (worker_count(executor) or _UNKNOWN_WORKERS)
    pending: deque[Future[Sums]] = deque()
    try:
        for share in shares:
            pending.append(executor.submit(_sums, request, share))
            if len(pending) == most:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _block_sums(request: bytes, number: int, points: Any, weights: Any) -> Sums:
    return _sums(request, {"parts": [part_of(points, weights)], "before": number})


def _joined(first: Sums, second: Sums) -> Sums:
    total = _own(first)  # Dask may need the first again, if a worker is lost.
    _add_to(total, second)
    return total


def _with_dask(request: bytes, points: Any, weights: Any, executor: Any) -> Sums:
    """Sums each block where it lies, and adds neighbours in a tree, so that few sums wait at a time."""
    from dask.delayed import delayed

    if points.ndim == 2 and points.numblocks[1] > 1:
        points = points.rechunk({1: -1})
    blocks = points.to_delayed().ravel()
    if weights is not None and not np.isnan(points.shape[0]):
        weights = weights.rechunk(points.chunks[:1])
    beside = [None] * len(blocks) if weights is None else weights.to_delayed()
    shared = delayed(request, traverse=False)
    level = [
        delayed(_block_sums)(shared, i, *pair) for i, pair in enumerate(zip(blocks, beside, strict=True))
    ]
    while len(level) > 1:
        pairs = [level[i : i + 2] for i in range(0, len(level), 2)]
        level = [delayed(_joined)(*pair) if len(pair) == 2 else pair[0] for pair in pairs]
    total: Sums = level[0].compute(scheduler=getattr(executor, "_client", None) or executor)
    return total
