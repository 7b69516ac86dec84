"""Tessellations, bond order and Lloyd's iteration. docs/cells.md has their formulas."""

from concurrent.futures import Executor
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import warn
from ._pattern import Pattern
from ._pool import Patterns, estimate
from ._result import Result
from ._result_types import BondOrderFields, CellsFields
from ._run import quietly, run


class Cells(Result, CellsFields, tag="cells"):
    """A cell for each point, in their order: ``volume``, ``surface``, ``diameter``, ``centroid``, ``faces``.

    In the plane these are the area, the perimeter and the number of sides. The walls of a box or
    of a triclinic cell cut the cells, and count as faces. In other windows the measures are NaN for
    a cell that a point outside could change. An ``empty`` cell has measures of 0, and a centroid of NaN.

    ``interior`` marks the cells that are known from the data alone. ``typical`` holds their means
    with the weights ``weight``, which undo the loss of large cells at the edge, and ``stderr``
    the standard errors: both are dicts of "volume", "surface", "diameter" and "faces".
    """

    @cached_property
    def neighbors(self) -> list[NDArray[np.int64]]:
        """For each cell, the row of the point beyond each of its faces, but for the walls.

        These are slices of ``neighbor_list``, between the entries of ``neighbor_start``.
        """
        rows = self.neighbor_list
        return [rows[start:end] for start, end in pairwise(self.neighbor_start.tolist())]

    def centers(self, weighted: bool = False) -> Pattern:
        """Returns the centroids as a pattern in the same window, with the volumes as weights if asked.

        Cells without a centroid are left out, with a warning.
        """
        centers: Pattern = quietly("cell_centers", cells=self, weighted=weighted)
        warn(doubt for doubt in centers.warnings if doubt not in self.warnings)
        return centers


class BondOrder(Result, BondOrderFields, tag="bond_order"):
    """The global order ``value``, and the ``local`` one of each point, with its ``mean`` and ``stderr``.

    ``local`` is NaN where the cell is empty or not interior. In the plane, ``angle`` is the
    direction of the bonds, so that ψ is ``local * exp(1j * order * angle)``.

    A mean over ``patterns`` has ``value_stderr``, and for ``local`` its ``density`` between ``edges``.
    """


def cells(
    p: Pattern,
    radii: ArrayLike | None = None,
    kind: str | None = None,
    *,
    voxel: float | None = None,
    section: float | None = None,
    threads: int | None = None,
) -> Cells:
    """Divides the window among the points, in two or three dimensions.

    Args:
        radii: one for each point.
        kind: a place y goes to the point x with the least |y − x| for "voronoi", |y − x|² − r² for
            "laguerre", and |y − x| − r for "johnson_mehl". The default is "voronoi", or "laguerre"
            if there are radii. The first two are exact.
        voxel: for "johnson_mehl", the side of a voxel; 1/64 of the mean spacing in the plane, and
            1/16 in space. The result's ``volume_error`` is the error that the grid leaves.
        section: in space, the height z of the section that the result plots.

    >>> c = hl.cells(pattern)
    >>> print(f"{c.volume.sum():.6f} {c.typical['volume']:.2f} {c.typical['faces']:.1f}")
    1600.000000 1.00 6.0
    """
    found: Cells = run(
        "cells", pattern=p, radii=radii, kind=kind, voxel=voxel, section=section, threads=threads
    )
    return found


def bond_order(
    p: Patterns,
    order: int = 6,
    *,
    by_area: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
) -> BondOrder:
    """Returns the orientational order of the bonds between Voronoi neighbours.

    That is ψₗ = ⟨exp(ilθ)⟩ in the plane, and Steinhardt's qₗ = √(4π/(2l+1) Σₘ |⟨Yₗₘ⟩|²) in space,
    with l the ``order``. ``by_area`` weights each bond by its face (Mickel et al. 2013).
    Several patterns give their mean.

    >>> square = hl.Pattern(np.mgrid[:8, :8].reshape(2, -1).T, hl.Box([0, 0], [8, 8], periodic=True))
    >>> print(f"{hl.bond_order(square, 4).value:.3f} {hl.bond_order(square, 6).value:.3f}")
    1.000 0.000
    """
    found: BondOrder = estimate("bond_order", p, executor, order=order, by_area=by_area, threads=threads)
    return found


def lloyd(
    p: Pattern, steps: int = 100, *, tolerance: float | None = None, threads: int | None = None
) -> Pattern:
    """Moves each point to the centroid of its Voronoi cell, ``steps`` times, in a box or a triclinic cell.

    With a ``tolerance`` it stops once no point moves by more than so many mean spacings, and
    warns if that never happens. The points keep their order, labels and weights.

    >>> hl.cells(hl.lloyd(pattern, 20)).volume_sd < hl.cells(pattern).volume_sd / 2
    True
    """
    moved: Pattern = quietly("lloyd", pattern=p, steps=steps, tolerance=tolerance, threads=threads)
    warn(doubt for doubt in moved.warnings if doubt not in getattr(p, "warnings", ()))
    return moved
