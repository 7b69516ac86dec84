"""The models without a lattice. Their lengths are in the window's units."""

from typing import cast

from numpy.typing import ArrayLike

from ._codec import Floats, floats
from ._model import Model
from ._result import Result
from ._result_types import WaveFields
from ._run import run
from ._window import Window


class Poisson(Model, type="poisson"):
    """Complete spatial randomness: g = S = 1.

    >>> hl.Poisson(1, intensity=3).number_variance([1, 2])
    array([ 6., 12.])
    """

    def __init__(self, dim: int, intensity: float) -> None:
        self._make(dim=dim, intensity=intensity)


class Thomas(Model, type="thomas"):
    """Gaussian clusters about Poisson parents (Thomas 1949): S(k) = 1 + μ exp(−σ²k²).

    μ is ``cluster_size``, the mean number of points in a cluster.

    >>> hl.Thomas(2, parent_intensity=0.25, cluster_size=4, sigma=0.5).intensity
    1.0
    """

    parent_intensity: float
    cluster_size: float
    sigma: float

    def __init__(self, dim: int, parent_intensity: float, cluster_size: float, sigma: float) -> None:
        self._make(dim=dim, parent_intensity=parent_intensity, cluster_size=cluster_size, sigma=sigma)


class MaternCluster(Model, type="matern_cluster"):
    """Clusters uniform in balls B about Poisson parents of intensity κ (Matérn 1960).

    g(r) = 1 + |B ∩ (B + r)| / (κ|B|²).

    >>> hl.MaternCluster(1, parent_intensity=1, cluster_size=3, radius=1).pair_correlation([1, 2])
    array([1.25, 1.  ])
    """

    parent_intensity: float
    cluster_size: float
    radius: float

    def __init__(self, dim: int, parent_intensity: float, cluster_size: float, radius: float) -> None:
        self._make(dim=dim, parent_intensity=parent_intensity, cluster_size=cluster_size, radius=radius)


class MaternII(Model, type="matern_ii"):
    """Poisson proposals, each kept if no earlier one is within ``distance`` (Matérn 1960).

    ``intensity`` is that of the points kept: at most 1/V, with V the volume of a
    ball of that radius.

    >>> hl.MaternII(2, intensity=0.25, distance=1).pair_correlation([0.9, 2.1])
    array([0., 1.])
    """

    distance: float

    def __init__(self, dim: int, intensity: float, distance: float) -> None:
        self._make(dim=dim, intensity=intensity, distance=distance)


class RSA(Model, type="rsa"):
    """Random sequential adsorption of equal balls, until they fill a ``fraction`` of space.

    Saturation is at 0.7476, 0.5471 and 0.3841 in one, two and three dimensions
    (Zhang and Torquato 2013). A ball has the volume fraction/intensity.

    >>> hl.RSA(2, fraction=0.5).sample(hl.Box([0, 0], [20, 20], periodic=True), seed=1).n
    400
    """

    fraction: float

    def __init__(self, dim: int, fraction: float, *, intensity: float | None = None) -> None:
        self._make(dim=dim, fraction=fraction, intensity=intensity)


class MultiStrauss(Model, type="multi_strauss"):
    """The Gibbs process with the density β^n Π γᵢ^sᵢ, where sᵢ pairs are in band i of distance.

    The bands end at the increasing ``radii``. Each of ``gammas`` is from 0, which
    forbids such pairs, to 1. Samples come from a Markov chain, and ``intensity``
    from a short simulation.

    >>> round(hl.MultiStrauss(2, beta=4, radii=[0.5, 0.9], gammas=[0.2, 0.6]).intensity, 1)
    0.9
    """

    beta: float
    radii: Floats
    gammas: Floats

    def __init__(self, dim: int, beta: float, radii: ArrayLike, gammas: ArrayLike) -> None:
        bands = {"radii": floats(radii, "radii"), "gammas": floats(gammas, "gammas")}
        self._make(dim=dim, beta=beta, **bands)


class Stealthy(Model, type="stealthy"):
    """A disordered pattern with S(k) = 0 up to K = 2π(2dχρ/ν)^(1/d) (Torquato, Zhang and Stillinger 2015).

    ``chi``, below ½, is the share of the degrees of freedom that is constrained. S is brought below
    ``tolerance``, 10⁻¹⁸ by default; a larger one is quicker to reach.

    >>> p = hl.Stealthy(2, chi=0.2).sample(hl.Box([0, 0], [12, 12], periodic=True), seed=1)
    >>> bool(hl.scattering_intensity(p, kmax=3).value.max() < 1e-12)
    True
    """

    chi: float
    tolerance: float | None

    def __init__(
        self, dim: int, chi: float, *, intensity: float | None = None, tolerance: float | None = None
    ) -> None:
        self._make(dim=dim, chi=chi, intensity=intensity, tolerance=tolerance)


class Ginibre(Model, type="ginibre"):
    """The eigenvalues of large complex Gaussian matrices (Ginibre 1965): g(r) = 1 − exp(−πρr²).

    It is planar, and has no periodic version. A sample costs N³, and suits some
    thousands of points.

    >>> hl.Ginibre().exponent
    2.0
    """

    def __init__(self, *, intensity: float | None = None) -> None:
        self._make(intensity=intensity)


class Determinantal(Model, type="determinantal"):
    """The stationary determinantal process with the kernel C, for which g = 1 − C²/ρ².

    The ``kernel`` "gaussian" is ρ·exp(−r²/scale²), as in spatstat's ``dppGauss``. ``scale`` is at
    most, and by default, the mean spacing over √π. "fermi-sphere" and "fermi-cube" fill a ball or a
    cube of wave vectors, and are of class II; on the line they are the sine process. A sample
    costs N³ (Lavancier, Møller and Rubak 2015), and suits some thousands of points.

    >>> hl.Determinantal(2).structure_factor(0).round(9).item()
    0.5
    >>> hl.Determinantal(1, "fermi-sphere").hyperuniformity_class
    'II'
    """

    kernel: str
    scale: float | None

    def __init__(
        self, dim: int, kernel: str = "gaussian", scale: float | None = None, intensity: float = 1
    ) -> None:
        self._make(dim=dim, kernel=kernel, scale=scale, intensity=intensity)


class Wave(Result, WaveFields, tag="wave"):
    """An image of Berry's wave: ``value[i, j]`` is its height at ``x[i]``, ``y[j]``."""


class BerryExtrema(Model, type="berry_extrema"):
    """The local extrema of Berry's wave, the planar Gaussian field with covariance J₀(k₀r).

    Their intensity is k₀²/(4√3π) (Beliaev, Cammarota and Wigman 2019).

    >>> round(hl.BerryExtrema(wavenumber=1).intensity, 4)
    0.0459
    """

    wavenumber: float

    def __init__(self, wavenumber: float) -> None:
        self._make(wavenumber=wavenumber)

    def wave(
        self,
        window: Window,
        seed: int | None = None,
        *,
        spacing: float | None = None,
        threads: int | None = None,
    ) -> Wave:
        """Returns the wave whose extrema `sample` gives with this window and seed.

        ``spacing`` is the side of a pixel, by default a sixteenth of the wavelength.
        """
        options = {"wavenumber": self.wavenumber, "spacing": spacing, "seed": seed}
        return cast(Wave, run("berry_wave", window=window, threads=threads, **options))
