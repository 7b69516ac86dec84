"""Discs and spheres with radii. docs/particles.md has their conventions."""

from typing import Any, cast

from numpy.typing import ArrayLike

from ._arguments import Path
from ._codec import floats
from ._pattern import Pattern
from ._read import Column, read
from ._result import Result
from ._result_types import PackingFields
from ._run import run
from ._window import Window


class Particles(Result, PackingFields, tag="packing"):
    """Rods, discs or spheres about the points of a ``pattern``. It cannot be changed.

    It goes in place of a `Field` to `spectral_density`, `volume_fraction_variance`, the verdict, the
    exponent, `spreadability` and `analyze`, which then use the exact shapes. ``fraction`` is theirs.
    ``overlap`` is the share of the volume that two particles hold, which counts twice.

    Args:
        p: the centres, in their window. Their weights are dropped.
        radii: one for each point, or one for all.
        diameters: in place of the radii.

    >>> b = hl.Particles(hl.Pattern([[1, 1], [3, 1]], hl.Box([0, 0], [4, 2])), [1, 0.5])
    >>> round(b.fraction, 4), b.overlap
    (0.4909, 0.0)
    """

    def __init__(
        self,
        p: Pattern,
        radii: ArrayLike | None = None,
        *,
        diameters: ArrayLike | None = None,
        threads: int | None = None,
    ) -> None:
        given = {"radii": radii, "diameters": diameters}
        sizes = {name: floats(size, name) for name, size in given.items() if size is not None}
        self._fill(run("packing", pattern=p, threads=threads, **sizes)._fields)

    def _fill(self, fields: dict[str, Any]) -> None:
        fields["radii"].flags.writeable = False
        super()._fill(fields)

    @classmethod
    def from_cells(
        cls, p: Pattern, fraction: float | None = None, *, threads: int | None = None
    ) -> "Particles":
        """Returns the particles that each take the same ``fraction`` of their own Voronoi cell.

        That makes a packing hyperuniform, with χ(k) ~ k⁴, though its centres need not be (Kim and
        Torquato 2019). The default fraction is the largest at which no particles overlap.

        >>> centres = hl.RSA(2, 0.4).sample(hl.Box([0, 0], [60, 60], periodic=True), seed=1)
        >>> hl.hyperuniformity_verdict(hl.Particles.from_cells(centres)).verdict
        'consistent'
        """
        return cast(Particles, run("packing_from_cells", pattern=p, fraction=fraction, threads=threads))

    def centers(self) -> Pattern:
        """Returns the centres, without weights."""
        return cast(Pattern, self.pattern)


def read_particles(
    path: Path,
    window: Window | None = None,
    *,
    radii: Column | None = None,
    diameters: Column | None = None,
    **options: Any,
) -> Particles:
    """Reads particles from a table or a dump. ``radii`` or ``diameters`` names the column of their sizes.

    That is "radius" by default. The other options are those of `read`. For the frames of a trajectory,
    take ``Particles(p, p.weights) for p in read_frames(path, weight="radius")``.

    >>> np.savetxt("discs.csv", [[1, 1, 2], [3, 1, 1]], delimiter=",", header="x,y,d", comments="")
    >>> hl.read_particles("discs.csv", hl.Box([0, 0], [4, 2]), diameters="d").radii
    array([1. , 0.5])
    """
    if radii is not None and diameters is not None:
        raise ValueError("both radii and diameters name a column; leave one out")
    column = diameters if diameters is not None else "radius" if radii is None else radii
    p = read(path, window, weight=column, **options)
    return Particles(p, p.weights) if diameters is None else Particles(p, diameters=p.weights)
