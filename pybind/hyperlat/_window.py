"""Windows: the regions in which points are observed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._codec import Floats, floats
from ._object import Object
from ._run import run


def _frozen(value: Any) -> NDArray[Any]:
    array = np.asarray(value)
    array.flags.writeable = False
    return array


class Window(Object, tag="window"):
    """The region in which points were observed. It cannot be changed.

    The window is data: the intensity, each edge correction and the modes of the
    hyperuniformity test depend on it. Make one with a subclass, such as `Box`. A freud
    box, or a shapely polygon or multipolygon, will do wherever a window is asked for.
    """

    def _make(self, **fields: Any) -> None:
        self._fill(run("window", window={"type": self._type, **fields})._fields)

    def _fill(self, fields: dict[str, Any]) -> None:
        rings = {k: [_frozen(ring) for ring in v] for k, v in fields.items() if k in ("holes", "pieces")}
        arrays = {
            k: _frozen(v) for k, v in fields.items() if k not in rings and isinstance(v, list | np.ndarray)
        }
        super()._fill({**fields, **arrays, **rings})

    def _format(self) -> int:
        """Format 1 knows no pieces, and would take any cell for a torus."""
        return 2 if "pieces" in self._fields or (self._type == "cell" and "periodic" in self._fields) else 1

    def _info(self) -> dict[str, Any]:
        info: dict[str, Any] = run("window_info", window=self)
        return info

    @property
    def dim(self) -> int:
        """The dimension: 1, 2 or 3."""
        return int(self._info()["dim"])

    @property
    def volume(self) -> float:
        """The length, area or volume, |W|."""
        return float(self._info()["volume"])

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lower and the upper corner of the bounding box."""
        info = self._info()
        return info["lower"], info["upper"]

    @property
    def max_radius(self) -> float:
        """A distance that every summary supports. In a thin window or a tilted cell some go further."""
        return float(self._info()["max_radius"])

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Tells, for each row of points, whether it is in the window or on its boundary."""
        inside: NDArray[np.bool_] = run("contains", window=self, points=floats(points, "points"))
        return inside

    def set_covariance(self, lags: ArrayLike) -> Floats:
        """Returns |W ∩ (W + h)| for each row h of lags. Nothing is lost along a periodic axis."""
        values: Floats = run("set_covariance", window=self, lags=floats(lags, "lags"))
        return values

    def __repr__(self) -> str:
        return f"<Window: {self._info()['name']}>"


class Box(Window, type="box"):
    """The box between two corners; ``periodic`` is one flag, or one for each axis.

    >>> hl.Box([0, 0], [10, 20], periodic=[True, False]).volume
    200.0
    """

    lower: Floats
    upper: Floats
    periodic: NDArray[np.bool_]

    def __init__(self, lower: ArrayLike, upper: ArrayLike, periodic: bool | Sequence[bool] = False) -> None:
        self._make(lower=lower, upper=upper, periodic=periodic)


class Ball(Window, type="ball"):
    """A ball, which is a disc in two dimensions and an interval in one.

    >>> round(hl.Ball([0, 0], 1).volume, 4)
    3.1416
    """

    center: Floats
    radius: float

    def __init__(self, center: ArrayLike, radius: float) -> None:
        self._make(center=center, radius=radius)


class Cylinder(Window, type="cylinder"):
    """A cylinder along z, whose centre is half way up.

    >>> hl.Cylinder([0, 0, 40], radius=40, height=80).bounds[0]
    array([-40., -40.,   0.])
    """

    center: Floats
    radius: float
    height: float

    def __init__(self, center: ArrayLike, radius: float, height: float) -> None:
        self._make(center=center, radius=radius, height=height)


class Polygon(Window, type="polygon"):
    """A polygon with holes. Each ring has a row x, y for each vertex, in either sense.

    ``pieces`` are the outlines of further pieces. A hole may lie in any piece, and
    rings may touch but not cross.

    >>> hl.Polygon([[0, 0], [4, 0], [4, 4], [0, 4]], holes=[[[1, 1], [2, 1], [1, 2]]]).volume
    15.5
    """

    def __init__(
        self, vertices: ArrayLike, holes: Sequence[ArrayLike] = (), *, pieces: Sequence[ArrayLike] = ()
    ) -> None:
        self._make(
            vertices=floats(vertices, "vertices"),
            holes=[floats(ring, "a hole") for ring in holes],
            pieces=[floats(ring, "a piece") for ring in pieces],
        )

    @property
    def vertices(self) -> Floats:
        """The outline, or that of the first piece."""
        return np.reshape(self._fields["vertices"], (-1, 2))

    @property
    def holes(self) -> list[Floats]:
        """The rings of the holes."""
        return [ring.reshape(-1, 2) for ring in self._fields.get("holes", [])]

    @property
    def pieces(self) -> list[Floats]:
        """The outlines of the further pieces."""
        return [ring.reshape(-1, 2) for ring in self._fields.get("pieces", [])]


class Mask(Window, type="mask"):
    """The voxels that are true in an array indexed ``[x, y, z]``.

    Transpose an image whose rows are y. ``spacing`` is the side of a voxel, or
    one for each axis, and ``origin`` the lower corner of the first voxel.

    >>> hl.Mask(np.tri(4), spacing=0.5, origin=[0, 0]).volume
    2.5
    """

    spacing: Floats
    origin: Floats

    def __init__(self, array: ArrayLike, spacing: ArrayLike, origin: ArrayLike | None = None) -> None:
        inside = np.asarray(array)
        if np.ma.is_masked(array) or inside.dtype.kind not in "biu":
            inside = floats(array, "the mask")
            if np.isnan(inside).any():
                raise ValueError(f"the mask has {np.isnan(inside).sum()} NaN values; make them true or false")
        self._make(inside=inside.astype(bool, copy=False), spacing=spacing, origin=origin)

    @property
    def array(self) -> NDArray[np.bool_]:
        """The voxels."""
        return np.reshape(self._fields["inside"], self._fields["shape"])


class Cell(Window, type="cell"):
    """The triclinic box that the rows of ``basis`` span from ``origin``.

    ``periodic`` is one flag, or one for each row.

    >>> hl.Cell([[10, 0], [5, 8]]).volume
    80.0
    """

    basis: Floats
    origin: Floats

    def __init__(
        self, basis: ArrayLike, *, origin: ArrayLike | None = None, periodic: bool | Sequence[bool] = True
    ) -> None:
        self._make(basis=floats(basis, "basis"), origin=origin, periodic=periodic)

    @property
    def periodic(self) -> NDArray[np.bool_]:
        """Whether the cell repeats along each row of its basis."""
        return _frozen(self._fields.get("periodic", [True] * len(self.basis)))
