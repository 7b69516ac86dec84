"""Point patterns, and their files."""

import os
from collections.abc import Sequence
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from ._codec import floats
from ._errors import warn
from ._fields import PatternFields
from ._result import Result
from ._run import quietly, run
from ._window import Window

Path = str | os.PathLike[str]


class Pattern(Result, PatternFields, tag="pattern"):
    """Points and the window in which they were observed. It cannot be changed.

    ``points`` is any array-like with a row for each point and 1, 2 or 3 columns.
    Without a window, the bounding box is taken, with a warning. Points beyond a
    periodic face are wrapped. Others outside the window are an error, or with
    ``crop=True`` are left out. Duplicates get a warning. A sampled or thinned
    pattern has its ``seed``.

    >>> hl.Pattern([[1, 1], [2, 3], [4, 2]], hl.Box([0, 0], [5, 4])).intensity
    0.15
    """

    def __init__(self, points: ArrayLike, window: Window | None = None, *, crop: bool = False) -> None:
        self._fill(
            run("pattern", points=floats(points, "points", copy=True), window=window, crop=crop)._fields
        )

    def _fill(self, fields: dict[str, Any]) -> None:
        fields["points"].flags.writeable = False
        super()._fill(fields)

    def __len__(self) -> int:
        return self.n

    def _derive(self, operation: str, **options: Any) -> "Pattern":
        derived: Pattern = quietly(operation, pattern=self, **options)
        warn(doubt for doubt in derived.warnings if doubt not in self.warnings)
        return derived

    def crop(self, window: Window) -> "Pattern":
        """Returns the points in a smaller window."""
        return self._derive("crop", window=window)

    def thin(self, keep: float, seed: int | None = None) -> "Pattern":
        """Keeps each point independently with probability ``keep``; S becomes 1 − keep + keep·S."""
        return self._derive("thin", keep=keep, seed=seed)

    def rescale(self, factor: float) -> "Pattern":
        """Multiplies the coordinates and the window; ``intensity ** (1 / dim)`` gives unit intensity."""
        return self._derive("rescale", factor=factor)

    def perturb_fractional(
        self,
        hurst: ArrayLike,
        *,
        sigma: float | None = None,
        seed: int | None = None,
        threads: int | None = None,
    ) -> "Pattern":
        """Moves each point x to x + B(x), where B is an exact fractional Brownian field.

        In mean spacings, each coordinate of B(x) − B(y) has the variance
        σ²|x − y|^(2h), with σ = 1 by default (Thomassey, Lachièze-Rey and Shapira).
        The time grows as N³. The new window is a box around the moved points.
        """
        return self._derive("perturb_fractional", hurst=hurst, sigma=sigma, seed=seed, threads=threads)

    def write(self, path: Path, *, comments: Sequence[str] = ()) -> None:
        """Saves the pattern so that `read` gives exactly its coordinates.

        A ``.npy`` file holds the points alone. Any other is text, with the window
        and the comments; ``.gz`` compresses it. The file appears whole or not at all.
        """
        run("write", pattern=self, path=path, comments=comments)


def read(
    path: Path,
    window: Window | None = None,
    columns: Sequence[str | int] | None = None,
    crop: bool = False,
    *,
    decimal: str | None = None,
    frame: int | None = None,
    sheet: str | None = None,
    threads: int | None = None,
) -> Pattern:
    """Reads delimited text, ``.npy``, ``.xlsx``, extended XYZ or a LAMMPS dump, gzipped or not.

    Args:
        window: by default the file's own, or else the bounding box, with a warning.
        columns: the coordinates, by name or by number from 0; by default found by name.
        crop: leaves out points outside the window, which are otherwise an error.
        decimal: "." or ",", where the text does not show its decimal mark.
        frame: the frame of a trajectory, from 0; −1 is the last.
        sheet: the name of a workbook's sheet.

    >>> hl.Poisson(2, 1).sample(hl.Box([0, 0], [9, 9]), seed=1).write("points.csv")
    >>> hl.read("points.csv").window
    <Window: box [0, 9] × [0, 9]>
    """
    if columns is not None:
        chosen = [columns] if isinstance(columns, str | Integral) else columns
        # The core takes digits for a number, and anything in quotes for a name.
        columns = [str(column) if isinstance(column, Integral) else f'"{column}"' for column in chosen]
    options = {"columns": columns, "crop": crop, "decimal": decimal, "frame": frame, "sheet": sheet}
    pattern: Pattern = run("read", path=path, window=window, threads=threads, **options)
    return pattern


def read_mask(path: Path, spacing: ArrayLike, *, origin: ArrayLike | None = None) -> Window:
    """Reads a `Mask` from a ``.npy`` file whose first axis is x.

    >>> np.save("mask.npy", np.tri(4))
    >>> hl.read_mask("mask.npy", spacing=0.5).volume
    2.5
    """
    mask: Window = run("read_mask", path=path, spacing=spacing, origin=origin)
    return mask
