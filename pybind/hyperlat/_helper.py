"""Runs operations in a fresh process, for a child forked after the library was loaded.

A Go runtime does not survive fork. A helper is kept for the next call, and
ends when its standard input closes, so it cannot outlive its owner.
"""

import contextlib
import multiprocessing.util
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import IO, Any, cast

from . import _library
from ._library import Arrays, Reply, Report

_START = "import sys; sys.path[:] = sys.argv[1:]; from hyperlat._helper import serve; serve()"
_SETTINGS = ("HYPERLAT_THREADS", "HYPERLAT_MAX_MEMORY", "HYPERLAT_SIMD")

_idle: list["_Helper"] = []
_pipes: set[int] = set()


class _Helper:
    def __init__(self) -> None:
        # In a session of its own, it leaves Ctrl-C to its owner.
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self.requests = cast(IO[bytes], self.process.stdin)
        self.replies = cast(IO[bytes], self.process.stdout)
        _pipes.add(self.requests.fileno())
        # Unlike atexit, this also runs when a multiprocessing worker ends.
        self.stop = multiprocessing.util.Finalize(None, self._stop, exitpriority=0)

    def _stop(self) -> None:
        self.process.kill()
        self.process.wait()
        _pipes.discard(self.requests.fileno())
        self.replies.close()
        with contextlib.suppress(BrokenPipeError):
            self.requests.close()

    def ask(self, request: tuple[str, bytes, Arrays], report: Report) -> Reply | Exception:
        try:
            settings = {name: os.environ.get(name, "") for name in _SETTINGS}
            _send(self.requests, (os.getcwd(), settings, request))
            while True:
                done, value = pickle.load(self.replies)
                if done:
                    return cast(Reply | Exception, value)
                report(*value)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError) as error:
            raise RuntimeError(
                "hyperlat's helper process ended early, perhaps killed for lack of memory; "
                "try again, or use multiprocessing's 'spawn' start method"
            ) from error


def call(operation: str, options: bytes, arrays: Arrays, report: Report) -> Reply:
    """Runs an operation in a helper, one for each thread that is calling."""
    try:
        helper = _idle.pop()
    except IndexError:
        helper = _Helper()
    try:
        reply = helper.ask((operation, options, arrays), report)
    except BaseException:
        helper.stop()
        raise
    _idle.append(helper)
    if isinstance(reply, Exception):
        raise reply
    return reply


def _disown() -> None:
    """Keeps a further fork from using its parent's helpers or holding their input open."""
    _idle.clear()
    with open(os.devnull, "wb") as nothing:
        while _pipes:
            os.dup2(nothing.fileno(), _pipes.pop(), inheritable=False)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """Is the helper's main program."""
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    replies = sys.stdout.buffer

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(BrokenPipeError):
        while True:
            folder, settings, (operation, options, arrays) = requests.get()
            reply: Reply | Exception
            try:
                os.chdir(folder)
                os.environ.update(settings)
                reply = _library.call(operation, options, arrays, lambda *step: _send(replies, (False, step)))
            except Exception as error:
                reply = error
            _send(replies, (True, reply))
    os._exit(0)
