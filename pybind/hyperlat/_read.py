"""Patterns, frames and masks from files."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from ._arguments import Path
from ._errors import warn
from ._pattern import Pattern
from ._run import quietly, run
from ._window import Window

Column = str | int


def _spelled(options: dict[str, Any]) -> dict[str, Any]:
    """Returns options with their columns as the core takes them: digits for a number, quotes for a name."""

    def spell(column: Any, name: str) -> str | None:
        if column is not None and not isinstance(column, str | Integral):
            raise ValueError(f"{name} takes the name or number of a column, not a {type(column).__name__}")
        return None if column is None else str(column) if isinstance(column, Integral) else f'"{column}"'

    spelled = {name: spell(options[name], name) for name in ("label", "weight", "frame_column")}
    columns = options["columns"]
    if columns is not None:
        chosen = [columns] if isinstance(columns, str | Integral) else columns
        columns = [spell(column, "columns") for column in chosen]
    return {**options, **spelled, "columns": columns}


def read(
    path: Path,
    window: Window | None = None,
    columns: Sequence[Column] | None = None,
    crop: bool = False,
    *,
    label: Column | None = None,
    weight: Column | None = None,
    skip: int = 0,
    decimal: str | None = None,
    frame: int | None = None,
    frame_column: Column | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
) -> Pattern:
    """Reads a table or a file of atoms, which gzip or bzip2 may have compressed.

    Tables are delimited text, ``.npy``, ``.xlsx``, Parquet and GeoJSON. Files of atoms are
    XYZ, LAMMPS dumps and data files, POSCAR, GRO and PDB.

    Args:
        window: by default the file's own, or else the bounding box, with a warning.
        columns: the coordinates, by name or by number from 0; by default found by name.
        crop: leaves out points outside the window, which are otherwise an error.
        label: the column of labels; by default the species of atoms.
        weight: the column of weights.
        skip: the number of lines to pass over at the start.
        decimal: "." or ",", where the text does not show its decimal mark.
        frame: the frame of a trajectory or a table, from 0; −1 is the last.
        frame_column: the column that divides a table into frames; by default found by name.
        sheet: the name of a workbook's sheet.
        encoding: that of text, such as "windows-1251"; by default UTF-8, or else Windows-1252.

    >>> hl.Poisson(2, 1).sample(hl.Box([0, 0], [9, 9]), seed=1).write("points.csv")
    >>> hl.read("points.csv").window
    <Window: box [0, 9] × [0, 9]>
    """
    options = _spelled({"columns": columns, "label": label, "weight": weight, "frame_column": frame_column})
    options |= {"crop": crop, "skip": skip, "decimal": decimal, "frame": frame, "sheet": sheet}
    pattern: Pattern = run("read", path=path, window=window, encoding=encoding, threads=threads, **options)
    return pattern


class Frames:
    """The frames of a file, as `read_frames` gives them. Each loop over them reads the file once.

    >>> np.save("run.npy", np.random.default_rng(1).random((4, 50, 2)))
    >>> [len(p) for p in hl.read_frames("run.npy", hl.Box([0, 0], [1, 1]))]
    [50, 50, 50, 50]
    """

    def __init__(self, path: Path, read_batch: Callable[..., Any]) -> None:
        self._read_batch = read_batch
        self.path = os.path.abspath(os.path.expanduser(os.fsdecode(path)))
        os.stat(self.path)  # A missing file is an error now, and not in some later loop.

    def __iter__(self) -> Iterator[Pattern]:
        cursor = None
        raised: set[str] = set()
        try:
            while True:
                batch = self._read_batch(path=self.path, cursor=cursor)
                cursor = batch.get("cursor")
                for pattern in batch.pop("frames"):
                    # A doubt that differs only in its numbers is raised for the first frame alone.
                    kinds = {re.sub(r"[-+.\de]*\d", "", doubt): doubt for doubt in pattern.warnings}
                    warn(doubt for kind, doubt in kinds.items() if kind not in raised)
                    raised.update(kinds)
                    yield pattern
                if cursor is None:
                    return
        finally:
            if cursor is not None and not sys.is_finalizing():
                quietly("close_frames", cursor=cursor)

    def __getitem__(self, index: object) -> None:
        raise TypeError(
            "frames are read in order and have no index; choose them with read_frames(path, start=, stop=, "
            "step=), read one with read(path, frame=), or keep all with list(frames)"
        )

    def __repr__(self) -> str:
        return f"<Frames of {self.path}>"


def read_frames(
    path: Path,
    window: Window | None = None,
    columns: Sequence[Column] | None = None,
    crop: bool = False,
    *,
    start: int | None = None,
    stop: int | None = None,
    step: int | None = None,
    label: Column | None = None,
    weight: Column | None = None,
    skip: int = 0,
    decimal: str | None = None,
    frame_column: Column | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
) -> Frames:
    """Returns the frames of a file, to loop over or to give to an estimator.

    They are read in one pass as they are needed, so memory does not grow with their
    number; a table with a column for its frames is held whole. ``start``, ``stop`` and
    ``step`` choose frames as a slice does. The other options are those of `read`.

    >>> np.save("run.npy", np.random.default_rng(1).random((9, 50, 2)))
    >>> [p.frame["index"] for p in hl.read_frames("run.npy", hl.Box([0, 0], [1, 1]), start=2, step=3)]
    [2, 5, 8]
    """
    options = _spelled({"columns": columns, "label": label, "weight": weight, "frame_column": frame_column})
    options |= {"window": window, "crop": crop, "skip": skip, "decimal": decimal, "sheet": sheet}
    options |= {"start": start, "stop": stop, "step": step, "encoding": encoding, "threads": threads}
    return Frames(path, partial(quietly, "read_frames", **options))


def read_mask(path: Path, spacing: ArrayLike, *, origin: ArrayLike | None = None) -> Window:
    """Reads a `Mask` from a ``.npy`` file whose first axis is x.

    >>> np.save("mask.npy", np.tri(4))
    >>> hl.read_mask("mask.npy", spacing=0.5).volume
    2.5
    """
    mask: Window = run("read_mask", path=path, spacing=spacing, origin=origin)
    return mask
