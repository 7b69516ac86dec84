"""Goes through the chunks of a pattern as often as the core asks: here, on an executor, or with Dask."""

import functools
import pickle
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ._chunks import Chunks, is_dask, part_of
from ._executor import Answer, Request, answer, in_rounds, merged, spread


def in_passes(operation: str, chunks: Chunks, executor: Executor | None, /, **options: Any) -> Any:
    """Returns the result of an operation on chunks."""
    if chunks._source is not None:
        return spread(executor, operation, chunks=chunks._source, **options)
    options["chunks"] = {"window": chunks.window}
    if is_dask(chunks._points):
        in_place = functools.partial(_with_dask, chunks._points, chunks._weights, executor)
        return in_rounds(None, operation, options, answer_all=in_place)
    return in_rounds(executor, operation, options, chunks._tasks)


def _block_sums(request: bytes, number: int, points: Any, weights: Any) -> Any:
    return answer(pickle.loads(request), {"first": number, "count": 1, "data": [part_of(points, weights)]})


def _with_dask(points: Any, weights: Any, executor: Any, request: Request) -> Answer:
    """Sums each block where it lies, and merges neighbours in a tree, so that few sums wait at a time."""
    from dask.delayed import delayed

    if points.ndim == 2 and points.numblocks[1] > 1:
        points = points.rechunk({1: -1})
    blocks = points.to_delayed().ravel()
    if weights is not None and not np.isnan(points.shape[0]):
        weights = weights.rechunk(points.chunks[:1])
    beside = [None] * len(blocks) if weights is None else weights.to_delayed()
    shared = delayed(pickle.dumps(request), traverse=False)
    level = [
        delayed(_block_sums)(shared, i, *pair) for i, pair in enumerate(zip(blocks, beside, strict=True))
    ]
    while len(level) > 1:
        pairs = [level[i : i + 2] for i in range(0, len(level), 2)]
        level = [delayed(merged)(request[0], *pair) if len(pair) == 2 else pair[0] for pair in pairs]
    total: Answer = level[0].compute(scheduler=getattr(executor, "_client", None) or executor)
    return total
