"""Perturbed lattices. Their lengths are in lattice spacings, and ``intensity`` sets the scale."""

from numpy.typing import ArrayLike

from ._model import Model


class GaussianLattice(Model, type="gaussian_lattice"):
    """A lattice displaced by a stationary Gaussian field (Flimmel).

    Each coordinate has the covariance σ² exp(−|i|^γ / range) between sites i
    apart. Without a ``range``, sites are displaced independently, and
    S(k) = 1 − exp(−σ²k²).

    Args:
        intensity: 1 by default, or with a ``basis`` that of the basis as it stands.
        correlation: "matern", with the smoothness ``nu``, or "power-law",
            (1 + r²/range²)^(−γ/2), in place of the powered exponential.
        covariance: the matrix of one displacement, in place of ``sigma``.
        lattice: "cubic" (the default), "hexagonal", "bcc" or "fcc".
        basis: any lattice's basis, a vector to a row.
        fixed: keeps a site at the origin. Otherwise each sample is shifted uniformly.

    >>> hl.GaussianLattice(3, sigma=0.32, range=2.5).hyperuniformity_class
    'I'
    """

    sigma: float
    range: float | None
    gamma: float | None

    def __init__(
        self,
        dim: int,
        sigma: float | None = None,
        range: float | None = None,
        gamma: float = 2,
        intensity: float | None = None,
        *,
        correlation: str | None = None,
        nu: float | None = None,
        covariance: ArrayLike | None = None,
        lattice: str | None = None,
        basis: ArrayLike | None = None,
        fixed: bool = False,
    ) -> None:
        field = {
            "range": range,
            "gamma": gamma,
            "correlation": correlation,
            "nu": nu,
            "covariance": covariance,
        }
        self._make(
            dim=dim, sigma=sigma, intensity=intensity, lattice=lattice, basis=basis, fixed=fixed, **field
        )


class UniformLattice(Model, type="uniform_lattice"):
    """A lattice whose sites are displaced uniformly over ``a`` times the cell.

    Its Bragg peaks vanish for a = 1, 2, 3, … (Klatt, Kim and Torquato). With a ``range``,
    neighbours move together: each coordinate is a·(Φ(Z) − ½), for a standard Gaussian field Z
    with the correlation exp(−|i|^gamma / range), which leaves the peaks as they are.
    The keywords are those of `GaussianLattice`.

    >>> hl.UniformLattice(2, a=1).is_cloaked(), hl.UniformLattice(2, a=1.2).is_cloaked()
    (True, False)
    """

    a: float
    range: float | None
    gamma: float | None

    def __init__(
        self,
        dim: int,
        a: float,
        *,
        range: float | None = None,
        gamma: float = 2,
        intensity: float | None = None,
        lattice: str | None = None,
        basis: ArrayLike | None = None,
        fixed: bool = False,
    ) -> None:
        # Independent displacements have no gamma, so the model equals one that was stored without it.
        correlation = {} if range is None and gamma == 2 else {"range": range, "gamma": gamma}
        self._make(
            dim=dim, a=a, intensity=intensity, lattice=lattice, basis=basis, fixed=fixed, **correlation
        )


class StableLattice(Model, type="stable_lattice"):
    """A lattice displaced by the isotropic stable law: S(k) = 1 − exp(−2|scale·k|^α).

    ``alpha``, at most 2, is the hyperuniformity exponent, and 1 gives Cauchy's law
    (Gabrielli 2004). The keywords are those of `GaussianLattice`.

    >>> hl.StableLattice(2, alpha=1, scale=0.2).hyperuniformity_class
    'II'
    """

    alpha: float
    scale: float

    def __init__(
        self,
        dim: int,
        alpha: float,
        scale: float,
        *,
        intensity: float | None = None,
        lattice: str | None = None,
        basis: ArrayLike | None = None,
        fixed: bool = False,
    ) -> None:
        self._make(
            dim=dim, alpha=alpha, scale=scale, intensity=intensity, lattice=lattice, basis=basis, fixed=fixed
        )


class ParetoLattice(Model, type="pareto_lattice"):
    """A lattice displaced with a density proportional to max(|u|, scale)^(−d−α).

    Its exponent is min(α, 2) (Klatt, Kim and Torquato, section II).
    The keywords are those of `GaussianLattice`.

    >>> hl.ParetoLattice(2, alpha=0.5, scale=0.2).hyperuniformity_class
    'III'
    """

    alpha: float
    scale: float

    def __init__(
        self,
        dim: int,
        alpha: float,
        scale: float,
        *,
        intensity: float | None = None,
        lattice: str | None = None,
        basis: ArrayLike | None = None,
        fixed: bool = False,
    ) -> None:
        self._make(
            dim=dim, alpha=alpha, scale=scale, intensity=intensity, lattice=lattice, basis=basis, fixed=fixed
        )


class FejerLattice(Model, type="fejer_lattice"):
    """A lattice displaced along each axis with the density 2 sin²(x/2)/(πx²).

    It is cloaked, and of class II (Klatt, Kim and Torquato, section III).
    The keywords are those of `GaussianLattice`.

    >>> hl.FejerLattice(1).structure_factor([0.5, 2])
    array([0.75, 1.  ])
    """

    def __init__(
        self,
        dim: int,
        *,
        intensity: float | None = None,
        lattice: str | None = None,
        basis: ArrayLike | None = None,
        fixed: bool = False,
    ) -> None:
        self._make(dim=dim, intensity=intensity, lattice=lattice, basis=basis, fixed=fixed)


class FractionalLattice(Model, type="fractional_lattice"):
    """The points n + Bₙ, with B a fractional Brownian field (Thomassey, Lachièze-Rey and Shapira).

    Each coordinate of Bₙ − Bₘ has the variance σ²|n − m|^(2h), with σ = 1 by default
    and one ``hurst`` index h, or one for each coordinate. S ~ |k|^(2−d−2h), so it
    is hyperuniform only for d = 1 and h < ½. ``palm`` keeps a point at the origin;
    otherwise samples are stationary. It has no periodic version.

    >>> hl.FractionalLattice(1, hurst=0.25).exponent
    0.5
    """

    hurst: list[float]

    def __init__(
        self,
        dim: int,
        hurst: ArrayLike,
        *,
        sigma: float | None = None,
        palm: bool = False,
        intensity: float | None = None,
    ) -> None:
        self._make(dim=dim, hurst=hurst, sigma=sigma, palm=palm, intensity=intensity)


class MatchedLattice(Model, type="matched_lattice"):
    """The Poisson points that a stable matching pairs with a lattice (Klatt, Last and Yogeshwaran).

    ``rho``, above 1, is the number of Poisson points for each site. The model is
    hyperuniform, and has no closed-form theory.

    >>> hl.MatchedLattice(2, rho=3).sample(hl.Box([0, 0], [50, 50], periodic=True), seed=1).n
    2500
    """

    rho: float

    def __init__(self, dim: int, rho: float, *, intensity: float | None = None) -> None:
        self._make(dim=dim, rho=rho, intensity=intensity)
