"""Runs a named operation of the core: here, in a helper, or on an executor."""

import pickle
from concurrent.futures import Executor, as_completed
from typing import Any

import numpy as np

from . import _library
from ._codec import Floats, decode, encode
from ._errors import warn
from ._progress import Progress

# Enough batches to balance a cluster, and few enough that preparing each costs little.
_BATCHES = 64
_SMALLEST_BATCH = 8


def quietly(operation: str, /, **options: Any) -> Any:
    """Returns an operation's result without raising its warnings."""
    call = _library.call
    if _library.is_forked():
        from ._helper import call
    progress = Progress()
    text, arrays = encode(options)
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


def as_executor(executor: Executor) -> Executor:
    """Returns an executor, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise ValueError(f"executor is {executor!r}; give a concurrent.futures executor or a Dask client")
    return executor


def spread(executor: Executor | None, operation: str, /, **options: Any) -> Any:
    """Is run, with the operation's replicates computed in batches on an executor."""
    if executor is None:
        return run(operation, **options)
    executor = as_executor(executor)
    # An empty share checks the options here, and settles the seed and the number of replicates.
    plan = quietly(operation, share={"first": 0, "count": 0}, **options)
    total, options["seed"] = plan["total"], plan["seed"]
    size = max(_SMALLEST_BATCH, -(-total // _BATCHES))
    request = pickle.dumps((operation, options))
    futures, progress = [], Progress()
    try:
        for first in range(0, total, size):
            futures.append(executor.submit(_batch, request, first, size))
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress.report("simulating on the executor", min(done * size, total), total)
    finally:
        progress.close()
        for future in futures:
            future.cancel()
    return run(operation, share={"rows": np.concatenate([future.result() for future in futures])}, **options)


def _batch(request: bytes, first: int, count: int) -> Floats:
    operation, options = pickle.loads(request)
    rows: Floats = quietly(operation, share={"first": first, "count": count}, **options)["rows"]
    return rows
