"""The samplers. Each side draws its own numbers, so answers agree only to Monte Carlo error."""

from typing import Any

import hyperlat as hl
import numpy as np

from .harness import compare, within
from .sides import Call, Floats, Job

HURST = 0.25
RHO = 3.0
SIGMA = 0.2


def sampled(model: hl.Model, n: int, periodic: bool = False) -> Job:
    """Times a sample of about n points at unit intensity; its answer is the pattern."""
    side = round(n ** (1 / model.dim))
    window = hl.Box([0] * model.dim, [side] * model.dim, periodic)
    return Call(lambda: model.sample(window, seed=1), lambda pattern: short_range(pattern.points, side))


def short_range(points: Floats, side: float) -> Floats:
    """Returns K at a few radii, which tells one model from another."""
    window = hl.Box([0] * points.shape[1], [side] * points.shape[1])
    return hl.k_function(hl.Pattern(points, window, crop=True), [0.25, 0.5, 1, 1.5]).value


def our_fractional(n: int) -> Job:
    return sampled(hl.FractionalLattice(1, HURST), n)


def numpy_fractional(n: int) -> Job:
    def sample() -> Floats:
        power = np.arange(n + 2.0) ** (2 * HURST)
        covariance = np.concatenate([[1], (power[2:] - 2 * power[1:-1] + power[:-2]) / 2])
        spectrum = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
        noise = np.random.default_rng(1).standard_normal(2 * n + 2).view(np.complex128)
        noise[[0, -1]] *= np.sqrt(2)
        return np.arange(n, dtype=np.float64) + np.cumsum(np.fft.irfft(np.sqrt(spectrum * n) * noise)[:n])

    return Call(sample, lambda points: short_range(points[:, None], n))


def sites(side: int) -> Floats:
    return np.indices((side, side), dtype=np.float64).reshape(2, -1).T


def our_matching(n: int) -> Job:
    return sampled(hl.MatchedLattice(2, RHO), n, periodic=True)


def scipy_matching(n: int) -> Job:
    from scipy.spatial import cKDTree

    side = round(n**0.5)

    def tree(points: Floats) -> Any:
        return cKDTree(points, boxsize=side, balanced_tree=False)

    def sample() -> Floats:
        random = np.random.default_rng(1)
        left, free, matched = sites(side), random.uniform(0, side, (random.poisson(RHO * n), 2)), []
        while len(left):
            nearest = tree(free).query(left)[1]
            mutual = tree(left).query(free[nearest])[1] == np.arange(len(left))
            matched.append(free[nearest[mutual]])
            left, free = left[~mutual], np.delete(free, nearest[mutual], axis=0)
        return np.concatenate(matched)

    return Call(sample, lambda points: short_range(points, side))


def our_gaussian(n: int) -> Job:
    return sampled(hl.GaussianLattice(2, SIGMA), n, periodic=True)


def numpy_gaussian(n: int) -> Job:
    side = round(n**0.5)

    def sample() -> Floats:
        """It does not even wrap its points."""
        random = np.random.default_rng(1)
        points = random.normal(0, SIGMA, (side, side, 2))
        points[..., 0] += np.arange(side)[:, None] + random.random()
        points[..., 1] += np.arange(side) + random.random()
        return points.reshape(-1, 2)

    return Call(sample, lambda points: short_range(points, side))


def our_adsorption(n: int) -> Job:
    return sampled(hl.RSA(2, fraction=0.9 * 0.547), n, periodic=True)


def samplers() -> None:
    close = within(0.005)
    compare("2²⁰ fractional Brownian points", our_fractional, ("NumPy", numpy_fractional), (2**20,), 2, close)
    compare("stable matching, 10⁶ sites", our_matching, ("cKDTree", scipy_matching), (10**6,), 10, close)
    compare("10⁷ independently perturbed points", our_gaussian, ("NumPy", numpy_gaussian), (10**7,), 1, close)
