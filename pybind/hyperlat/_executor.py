"""Computes an operation's replicates in batches on an executor."""

import itertools
import os
import pickle
import platform
import uuid
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from typing import Any

import numpy as np

from ._codec import Floats
from ._progress import Progress
from ._run import quietly, run

# Enough batches to balance a cluster, and few enough that preparing each costs little.
_BATCHES = 64
_SMALLEST_BATCH = 8
# A request up to this size goes with every batch. A larger one, as with a pattern, goes to a
# worker only once that has said that it lacks it.
_SMALL_REQUEST = 1 << 14
# A worker keeps so many requests, for callers that share it.
_KEPT_REQUESTS = 4

_requests: deque[tuple[str, bytes]] = deque(maxlen=_KEPT_REQUESTS)


def as_executor(executor: Executor) -> Executor:
    """Returns an executor, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise ValueError(f"executor is {executor!r}; give a concurrent.futures executor or a Dask client")
    return executor


def worker_count(executor: Executor) -> int | None:
    """Returns how many tasks an executor runs at once, if it tells."""
    client = getattr(executor, "_client", None)
    if hasattr(client, "nthreads"):
        return sum(client.nthreads().values()) or None  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None)


def spread(executor: Executor | None, operation: str, /, **options: Any) -> Any:
    """Is run, with the operation's replicates computed in batches on an executor."""
    if executor is None:
        return run(operation, **options)
    executor = as_executor(executor)
    # An empty share checks the options here, and settles the seed and the number of replicates.
    plan = quietly(operation, share={"first": 0, "count": 0}, **options)
    options["seed"] = plan["seed"]
    rows = _gather(executor, pickle.dumps((operation, options)), plan["total"])
    return run(operation, share={"rows": rows}, **options)


def _gather(executor: Executor, request: bytes, total: int) -> Floats:
    """Returns the rows of all replicates."""
    size, name = max(_SMALLEST_BATCH, -(-total // _BATCHES)), uuid.uuid4().hex
    waiting = deque(range(0, total, size))
    small = request if len(request) <= _SMALL_REQUEST else None
    # With no more batches under way than workers, one that is sent again goes to the worker
    # that lacked the request, as only that is idle. Each finished batch allows one more.
    most = len(waiting) if small else worker_count(executor) or 2
    pending: dict[Future[Floats | str], tuple[int, int]] = {}
    rows: dict[int, Floats] = {}
    # Submissions take turns in order. For each worker, last_sent has the turn of its latest request.
    turns = itertools.count()
    last_sent: dict[str, int] = {}

    def submit(first: int, carried: bytes | None) -> int:
        turn = next(turns)
        pending[executor.submit(_batch, name, carried, first, size)] = first, turn
        return turn

    with closing(Progress()) as progress:
        try:
            while waiting or pending:
                while waiting and len(pending) < most + len(rows):
                    submit(waiting.popleft(), small)
                for future in wait(pending, return_when=FIRST_COMPLETED).done:
                    (first, turn), result = pending.pop(future), future.result()
                    if not isinstance(result, str):
                        rows[first] = result
                        progress.report("simulating on the executor", min(len(rows) * size, total), total)
                    elif turn < last_sent.get(result, -1):
                        # A worker that joins late hands back all that is queued before its request.
                        submit(first, None)
                    else:
                        last_sent[result] = submit(first, request)
        finally:
            for future in pending:
                future.cancel()
    return np.concatenate([rows[first] for first in sorted(rows)])


def _batch(name: str, request: bytes | None, first: int, count: int) -> Floats | str:
    """Returns some rows, or this worker's own name if it has not been sent the named request."""
    kept = dict(_requests.copy()).get(name)
    if kept is None and request is not None:
        _requests.append((name, request))
    request = request or kept
    if request is None:
        return f"{platform.node()}:{os.getpid()}"
    operation, options = pickle.loads(request)
    rows: Floats = quietly(operation, share={"first": first, "count": count}, **options)["rows"]
    return rows
