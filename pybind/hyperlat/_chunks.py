"""Patterns that are never held whole. docs/large-data.md says how they are used."""

import operator
import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Path, prepare
from ._codec import Floats, floats
from ._errors import warn
from ._executor import Task, batches
from ._pattern import Pattern
from ._points import column_names, pattern_request, unwrapped
from ._read import Column, _spelled
from ._run import quietly
from ._systems import in_plane
from ._window import Window

# Each call costs a transform of the whole grid, so it should bring many points: as many as the core
# sums at once. The number of chunks is bounded too, since each crosses as an array of its own.
_CALL_POINTS = 1 << 23
_CALL_CHUNKS = 4096

Source = dict[str, Any]


def is_dask(value: Any) -> bool:
    return hasattr(type(value), "__dask_graph__")


def part_of(chunk: Any, weights: Any = None) -> dict[str, Any]:
    """Returns a chunk as the core takes it."""
    if isinstance(chunk, Pattern):
        names = ("points", "weights", "label_names", "label_codes", "warnings")
        return {name: chunk._fields.get(name) for name in names}
    return {
        "points": floats(chunk, "a chunk"),
        "weights": None if weights is None else floats(weights, "weights"),
    }


def _rows(table: Any, rows: slice) -> Any:
    if isinstance(table, Mapping):
        return {name: _rows(column, rows) for name, column in table.items()}
    return getattr(table, "iloc", table)[rows]


class Chunks:
    """One pattern whose points come in chunks, for `hyperuniformity_verdict` and `scattering_intensity`.

    The results are those of the whole pattern, and memory does not grow with its size.
    A chunk may hold any of the points. All are read at least twice, and must be the same each time.
    Duplicates are not sought. See also `read_chunks` and `Model.tiles`.

    Args:
        points: an array with a row for each point, such as a NumPy memmap; a Dask array, whose
            blocks are summed on the workers that hold them; a list or other collection of
            chunks; or a function that returns an iterator of them. A chunk is an array, or
            a `Pattern` with its weights and labels. A table may stand for an array, and its
            coordinates are found by name.
        window: that of the whole pattern.
        weights: an array of the same kind, if the points are one array; or the name of a table's column.

    >>> np.save("points.npy", pattern.points)
    >>> chunks = hl.Chunks(np.load("points.npy", mmap_mode="r"), pattern.window)
    >>> hl.hyperuniformity_verdict(chunks).verdict == hl.hyperuniformity_verdict(pattern).verdict
    True
    """

    _in_chunks = True
    window: Window
    # What the core can go through by itself, a file or a model, or else the points.
    _source: Source | None = None
    _points: Any = None
    _weights: Any = None
    # The window is a freud box of two dimensions, whose points have three columns.
    _flat = False

    def __init__(
        self,
        points: ArrayLike | Iterable[ArrayLike | Pattern] | Callable[[], Iterable[ArrayLike | Pattern]],
        window: Window,
        *,
        weights: ArrayLike | None = None,
    ) -> None:
        self.window = quietly("window", window=window)
        points, weights = unwrapped(points), unwrapped(weights)
        self._points, self._weights, self._flat = points, weights, getattr(window, "is2D", False)
        shape, dim = getattr(points, "shape", None), self.window.dim
        if isinstance(points, str | bytes | os.PathLike):
            raise ValueError(f"points is a file's name; pass hl.read_chunks({os.fspath(points)!r}, window)")
        if isinstance(points, Iterator):
            raise ValueError(
                "points is an iterator, which ends after one pass, and chunks are read more than once; "
                "give a function that returns it anew, as in hl.Chunks(lambda: (... for ... in ...), window)"
            )
        if shape is None and not callable(points) and not isinstance(points, Iterable):
            raise ValueError(
                f"points is a {type(points).__name__}; give an array, a list of chunks, or a function"
            )
        if is_dask(points) and not hasattr(points, "numblocks"):
            raise ValueError("points is a Dask table; choose its coordinates, and pass their to_dask_array()")
        if column_names(points) is not None:  # A table is checked as it is read.
            return
        if (
            shape is not None
            and tuple(shape[1:]) not in {(dim,), (dim + self._flat,)}
            and len(shape) + dim != 2
        ):
            raise ValueError(f"points has the shape {shape}; give a row for each, with {dim} columns")
        if weights is not None:
            if shape is None:
                raise ValueError(
                    "weights go with one array of points; make each chunk a Pattern with its own"
                )
            if is_dask(weights) != is_dask(points):
                raise ValueError("only one of points and weights is a Dask array; make them of one kind")
            # Dask gives NaN for a length that it does not know.
            if len(np.shape(weights)) != 1 or abs(np.shape(weights)[0] - shape[0]) > 0:
                raise ValueError(
                    f"weights has the shape {np.shape(weights)}; give one for each of {shape[0]} points"
                )

    def _part(self, chunk: Any, weights: Any = None) -> dict[str, Any]:
        if isinstance(chunk, Pattern):
            return part_of(chunk)
        chunk = unwrapped(chunk)
        if column_names(chunk) is None:
            return part_of(in_plane(floats(chunk, "a chunk")) if self._flat else chunk, weights)
        operation, options = pattern_request(chunk, self.window, None, weights)
        return part_of(quietly(operation, **options))

    def _parts(self) -> Iterator[dict[str, Any]]:
        points, weights = self._points, self._weights
        is_columns = isinstance(points, Mapping)
        if is_columns or hasattr(points, "shape"):
            count = max(map(len, points.values()), default=0) if is_columns else points.shape[0]
            if np.ndim(weights) > 0 and len(weights) != count:
                raise ValueError(f"there are {len(weights)} weights for {count} points; give one for each")
            for first in range(0, count, _CALL_POINTS):
                rows = slice(first, first + _CALL_POINTS)
                yield self._part(_rows(points, rows), _rows(weights, rows) if np.ndim(weights) else weights)
            return
        for chunk in points() if callable(points) else points:
            part = self._part(chunk)
            if not isinstance(chunk, Pattern):  # A reader may fill the same memory with its next chunk.
                part["points"] = part["points"].copy()
            yield part

    def _tasks(self) -> Iterator[Task]:
        dim = self.window.dim
        return batches(self._parts(), lambda p: p["points"].size // dim, _CALL_CHUNKS, _CALL_POINTS // 2 + 1)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self.window!r}>"


class Tiles(Chunks):
    """A sample that is drawn a tile at a time, as `Model.tiles` gives it, with its ``seed``.

    ``tiles[i]`` draws the points of one, as an array. They are the same whoever draws them.

    >>> tiles = hl.UniformLattice(2, 1).tiles(hl.Box([0, 0], [300, 300], periodic=True), seed=1, size=40_000)
    >>> [len(points) for points in tiles]
    [65536, 24464]
    """

    def __init__(
        self, model: Any, window: Window, seed: int | None, replicate: int, size: int | None
    ) -> None:
        self.seed: int = secrets.randbits(31) if seed is None else prepare("seed", seed)
        self.window = quietly("window", window=window)
        options = {"seed": self.seed, "replicate": replicate, "size": size}
        self._source = {"model": model, "window": self.window, "tiles": options}
        info = quietly("chunks_info", chunks=self._source)
        self._count: int = info["tiles"]
        warn(info["warnings"])

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Floats:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no tile {index}; the sample has {len(self)}")
        points: Floats = quietly("tile", chunks=self._source, index=index % len(self)).points
        return points


def read_chunks(
    path: Path,
    window: Window | None = None,
    columns: Sequence[Column] | None = None,
    crop: bool = False,
    *,
    label: Column | None = None,
    weight: Column | None = None,
    skip: int = 0,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Chunks:
    """Returns the pattern in a file as `Chunks`, which are read as a stream when they are needed.

    Delimited text, ``.npy`` and Parquet are streamed; other formats are read whole. The
    window is needed unless the file holds one. The options are those of `read`.

    >>> pattern.write("points.csv")
    >>> hl.scattering_intensity(hl.read_chunks("points.csv"), kmax=1).n == len(pattern)
    True
    """
    options = _spelled({"columns": columns, "label": label, "weight": weight, "frame_column": None})
    source = {
        "path": prepare("path", os.path.abspath(os.path.expanduser(path))),
        "window": prepare("window", window),
        "read": options | {"crop": crop, "skip": skip, "decimal": decimal, "encoding": encoding},
    }
    chunks = object.__new__(Chunks)
    chunks._source, chunks.window = source, quietly("chunks_info", chunks=source)["window"]
    return chunks
