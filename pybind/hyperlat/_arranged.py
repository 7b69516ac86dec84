"""The models whose samples are uniform points, moved until they meet targets."""

from numpy.typing import ArrayLike

from ._codec import Floats, floats
from ._model import Model


class _Cored(Model):
    @property
    def core(self) -> float:
        """The least distance between two points, or 0."""
        return float(self._fields.get("core", 0))


class PrescribedSpectrum(_Cored, type="prescribed_spectrum"):
    """An isotropic pattern whose structure factor is ``s`` at the wave numbers ``k``.

    S is linear between them, level below the first and free above the last. It
    is met on average, and scatters as in any other pattern. No two points are
    closer than ``core``. A spectrum that no pattern can have is an error, or else
    its samples warn of the misfit that they reached.

    >>> model = hl.PrescribedSpectrum(2, k=[0, 2, 4], s=[0, 0, 1], core=0.5)
    >>> p = model.sample(hl.Box([0, 0], [20, 20], periodic=True), seed=1)
    >>> bool(hl.scattering_intensity(p, kmax=2).value.max() < 1e-9)
    True
    """

    k: Floats
    s: Floats

    def __init__(
        self, dim: int, k: ArrayLike, s: ArrayLike, core: float = 0, *, intensity: float | None = None
    ) -> None:
        self._make(dim=dim, k=floats(k, "k"), s=floats(s, "s"), core=core, intensity=intensity)


class Reconstruction(_Cored, type="reconstruction"):
    """An isotropic model without a formula, which ``fit(p, "reconstruction")`` makes.

    It holds smooth targets and no points: the mean ``counts`` of neighbours within
    the distances ``r``; a row of ``neighbors`` for the nearest, the second nearest
    and so on, with the quantiles of its distance at ``levels``; the spectrum ``s``
    at ``k``, and the ``exponent`` with which it goes on below; and a hard ``core``.
    The constructor takes these back, as `to_dict` gives them.

    >>> data = hl.RSA(2, fraction=0.4).sample(hl.Box([0, 0], [30, 30]), seed=1)
    >>> model = hl.fit(data, "reconstruction").model
    >>> model.sample(hl.Ball([0, 0], 20), seed=1).n > 1200
    True
    """

    r: Floats
    counts: Floats
    levels: Floats
    neighbors: Floats
    k: Floats
    s: Floats

    def __init__(
        self,
        dim: int,
        intensity: float,
        *,
        r: ArrayLike,
        counts: ArrayLike,
        levels: ArrayLike,
        neighbors: ArrayLike,
        k: ArrayLike,
        s: ArrayLike,
        exponent: float,
        core: float = 0,
    ) -> None:
        tables = {"r": r, "counts": counts, "levels": levels, "neighbors": neighbors, "k": k, "s": s}
        arrays = {name: floats(table, name) for name, table in tables.items()}
        self._make(dim=dim, intensity=intensity, exponent=exponent, core=core, **arrays)
