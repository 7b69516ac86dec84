"""Does the tasks that the core hands out, here or on an executor. The core merges the answers."""

import copy
import itertools
import os
import pickle
import platform
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from typing import Any

from ._arguments import prepare
from ._progress import Progress
from ._run import quietly, run

# Tasks and their answers are plain data that only the core reads. A request is what all tasks of
# a round share: the operation, its options and the core's state.
Task = dict[str, Any]
Answer = dict[str, Any]
Request = tuple[str, dict[str, Any], Any]

# A request up to this size goes with every task. A larger one, as with a pattern, goes to a
# worker only once that has said that it lacks it.
_SMALL_REQUEST = 1 << 14
# A worker keeps so many requests, for callers that share it.
_KEPT_REQUESTS = 4

_requests: deque[tuple[str, bytes]] = deque(maxlen=_KEPT_REQUESTS)


def as_executor(executor: Executor | None) -> Executor | None:
    """Returns an executor, or that of a Dask client."""
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor is {executor!r}; give a concurrent.futures executor or a Dask client")
    return executor


def _worker_count(executor: Any) -> int | None:
    """Returns how many tasks an executor runs at once, if it tells."""
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        return sum(executor._client.nthreads().values()) or None
    return getattr(executor, "_max_workers", None)


def spread(executor: Executor | None, operation: str, /, **options: Any) -> Any:
    """Is run, with the operation's replicates computed on an executor."""
    return run(operation, **options) if executor is None else in_rounds(executor, operation, options)


def in_rounds(
    executor: Executor | None,
    operation: str,
    options: dict[str, Any],
    data: Callable[[], Iterable[Task]] = tuple,
    size: int = 0,
    opening: dict[str, Any] | None = None,
    answer_all: Callable[[Request], Answer] | None = None,
) -> Any:
    """Returns an operation's result, after as many rounds of tasks as it asks for.

    Where the core has no tasks of its own, they are the data, of so many items if that is known.
    Only the first call gets the opening options. answer_all stands in for the tasks and the executor.
    """
    executor = as_executor(executor)
    options = {name: prepare(name, value) for name, value in options.items()}  # A seed is drawn once.
    workers = _worker_count(executor)
    step = run(operation, work={"workers": workers}, **options, **opening or {})
    while type(step) is dict:
        request, total, tasks = (operation, options, step["state"]), step["total"], step["tasks"] or data()
        with closing(Progress()) as progress:
            if answer_all:
                total = merged(operation, total, answer_all(request))
            elif executor is None:
                for task in tasks:
                    total = answer(request, task, total)
                    progress.report(step["stage"], total["done"], step["size"] or size)
            else:
                with closing(_ordered_map(executor, request, tasks, workers, step["ahead"])) as runs:
                    for answers in runs:
                        total = merged(operation, total, *answers)
                        progress.report(step["stage"], total["done"], step["size"] or size)
        work = {"workers": workers, "state": step["state"], "total": total}
        step = _own(run(operation, work=work, **options))
    return step


def _own(reply: Any) -> Any:
    """Copies all but a result, since a reply keeps its call's input alive, and so each all before it."""
    return copy.deepcopy(reply) if type(reply) is dict else reply


def answer(request: Request, task: Task, total: Answer | None = None) -> Any:
    """Returns a task's answer, merged into a total if one is given."""
    operation, options, state = request
    return _own(quietly(operation, work={"state": state, "task": task, "total": total}, **options))


def merged(operation: str, total: Answer, *answers: Answer) -> Any:
    """Returns a total with the answers that follow it."""
    return _own(quietly(operation, work={"total": total, "answers": answers}))


def batches(
    items: Iterable[Any], points: Callable[[Any], int], most: int, most_points: int, first: int = 0
) -> Iterator[Task]:
    """Cuts patterns or chunks into tasks. One ends at so many items, or once it has so many points."""
    batch, held = [], 0
    for item in items:
        batch.append(item)
        held += points(item)
        if len(batch) == most or held >= most_points:
            yield {"first": first, "count": len(batch), "data": batch}
            first, batch, held = first + len(batch), [], 0
    if batch:
        yield {"first": first, "count": len(batch), "data": batch}


def _ordered_map(
    executor: Executor, request: Request, tasks: Iterable[Task], workers: int | None, ahead: int
) -> Generator[list[Answer], None, None]:
    """Yields the tasks' answers in order, as many at a time as are ready."""
    name, pickled, numbered = uuid.uuid4().hex, pickle.dumps(request), enumerate(tasks)
    small = pickled if len(pickled) <= _SMALL_REQUEST else None
    pending: dict[Future[Any], tuple[int, Task, int]] = {}
    ready: dict[int, Answer] = {}
    # Submissions take turns in order. For each worker, last_sent has the turn of its latest request.
    turns, yielded = itertools.count(), 0
    last_sent: dict[str, int] = {}

    def submit(number: int, task: Task, carried: bytes | None) -> int:
        turn = next(turns)
        pending[executor.submit(_on_worker, name, carried, task)] = number, task, turn
        return turn

    try:
        while True:
            # With no more tasks under way than workers, one that is sent again goes to the worker
            # that lacked the request, as only that is idle. Each answer allows one more.
            most = min(ahead - len(ready), ahead if small else (workers or 2) + yielded + len(ready))
            for number, task in itertools.islice(numbered, max(most - len(pending), 0)):
                submit(number, task, small)
            if not pending:
                return
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                (number, task, turn), result = pending.pop(future), future.result()
                if not isinstance(result, str):
                    ready[number] = result
                elif turn < last_sent.get(result, -1):
                    # A worker that joins late hands back all that is queued before its request.
                    submit(number, task, None)
                else:
                    last_sent[result] = submit(number, task, pickled)
            if numbers := list(itertools.takewhile(ready.__contains__, itertools.count(yielded))):
                yielded += len(numbers)
                yield [ready.pop(number) for number in numbers]
    finally:
        for future in pending:
            future.cancel()


def _on_worker(name: str, request: bytes | None, task: Task) -> Any:
    """Returns a task's answer, or this worker's own name if it has not been sent the named request."""
    kept = dict(_requests.copy()).get(name)
    if kept is None and request is not None:
        _requests.append((name, request))
    request = request or kept
    return f"{platform.node()}:{os.getpid()}" if request is None else answer(pickle.loads(request), task)
