"""The C API through ctypes, which releases the GIL during each call."""

import ctypes
import functools
import math
import mmap
import os
import sys
from collections.abc import Callable
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path
from types import MethodType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import exception

Arrays = dict[str, NDArray[Any]]
Reply = tuple[bytes, Arrays]
Report = Callable[[str, int, int], None]

MAX_NDIM = 4
_RUNNING = -1
_DTYPES: list[np.dtype[Any]] = [np.dtype(np.float64), np.dtype(np.int64), np.dtype(np.bool_)]
# Python sees Ctrl-C only between waits.
_WAIT_SECONDS = 0.05
# Larger results stay in the library's memory, and keep their job alive.
_LARGEST_COPY = 1 << 20

_loader: int | None = None


class _Array(ctypes.Structure):
    _fields_ = [
        ("name", c_char_p),
        ("data", c_void_p),
        ("type", c_int32),
        ("ndim", c_int32),
        ("shape", c_int64 * MAX_NDIM),
    ]


class _Progress(ctypes.Structure):
    _fields_ = [("done", c_int64), ("total", c_int64), ("stage", ctypes.c_char * 112)]


class _Job(c_uint64):
    """A handle that frees itself. ctypes makes it, so no interrupt can lose one."""

    inputs: Arrays


def is_forked() -> bool:
    """Tells whether the library was loaded before a fork, and so cannot be called."""
    return _loader is not None and _loader != os.getpid()


def _check_room() -> None:
    """Tries the mappings that the Go runtime needs to start, since its failure ends the process."""
    if sys.platform != "linux":
        return
    try:
        for megabytes, protection in (1400, 0), (150, mmap.PROT_READ | mmap.PROT_WRITE):
            mmap.mmap(-1, megabytes << 20, mmap.MAP_PRIVATE, protection).close()
    except OSError:
        raise MemoryError(
            "the process's limit (ulimit -v or -d) leaves no room for hyperlat's Go runtime, which "
            "reserves 1.4 GB of address space, 150 MB of it for data; raise that limit"
        ) from None


@functools.cache
def load() -> ctypes.CDLL:
    """Returns the library, once its runtime has started."""
    global _loader
    suffix = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
    path = Path(__file__).with_name("libhyperlat" + suffix)
    if not path.exists():
        raise ImportError(f"{path} is missing; build it by running 'pip install .' in hyperlat's folder")
    _check_room()
    _loader = os.getpid()
    library = ctypes.CDLL(str(path))
    library.hyperlat_version()  # It waits for the runtime to start.
    library.hyperlat_start.argtypes = [c_char_p, c_char_p, POINTER(_Array), c_size_t]
    library.hyperlat_start.restype = _Job
    library.hyperlat_wait.argtypes = [_Job, c_double, POINTER(_Progress)]
    library.hyperlat_error.restype = c_char_p
    # Python drops an interrupt that it meets in a finalizer, so this one runs no Python: looking it
    # up binds the C function to the job.
    setattr(_Job, "__del__", property(functools.partial(MethodType, library.hyperlat_free)))  # noqa: B010
    return library


def call(operation: str, options: bytes, arrays: Arrays, report: Report) -> Reply:
    """Runs an operation in this process. The arrays are contiguous and aligned."""
    library = load()
    inputs = (_Array * len(arrays))()
    for entry, (name, array) in zip(inputs, arrays.items(), strict=True):
        entry.name, entry.data = name.encode(), array.ctypes.data
        entry.type, entry.ndim = _DTYPES.index(array.dtype) + 1, array.ndim
        entry.shape[: array.ndim] = array.shape
    progress = _Progress()
    job = library.hyperlat_start(operation.encode(), options, inputs, len(arrays))
    try:
        job.inputs = arrays
        while (status := library.hyperlat_wait(job, _WAIT_SECONDS, progress)) == _RUNNING:
            report(progress.stage.decode(), progress.done, progress.total)
        if status != 0:
            raise exception(status, library.hyperlat_error(job).decode(errors="replace"))
        text, outputs, count = c_char_p(), POINTER(_Array)(), c_size_t()
        library.hyperlat_result(job, byref(text), byref(outputs), byref(count))
        return text.value or b"", {out.name.decode(): _take(out, job) for out in outputs[: count.value]}
    except BaseException:
        library.hyperlat_free(job)  # Now, since a traceback would keep the work running.
        raise


def _take(entry: _Array, job: _Job) -> NDArray[Any]:
    shape, dtype = entry.shape[: entry.ndim], _DTYPES[entry.type - 1]
    size = math.prod(shape) * dtype.itemsize
    if size > _LARGEST_COPY:
        return np.asarray(_View(entry.data, tuple(shape), dtype, job))
    array = np.empty(shape, dtype)
    if size:
        ctypes.memmove(byref(ctypes.c_char.from_buffer(array.data)), entry.data, size)
    return array


class _View:
    """Shows NumPy a part of a job's result."""

    def __init__(self, address: int, shape: tuple[int, ...], dtype: np.dtype[Any], job: _Job) -> None:
        self.job = job
        self.__array_interface__ = {
            "version": 3,
            "shape": shape,
            "typestr": dtype.str,
            "data": (address, False),
        }
