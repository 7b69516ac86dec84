"""The samplers that move points to their targets: a prescribed spectrum, and a reconstruction."""

from typing import Any

import hyperlat as hl
import numpy as np

from .harness import at_most, compare, cost, within
from .sides import Call, Floats, Job, Side, in_turns, once, threads

# Both sides minimise the same loss, from uniform points, until each band's √S is this near its target.
TOLERANCE = 1e-3
K = np.linspace(0, 7, 701)
# The Ginibre process's spectrum, and a gap that makes the problem stiff.
SPECTRA = {
    "Ginibre's S": -np.expm1(-(K**2) / (4 * np.pi)),
    "S = 10⁻⁴ up to k = 4": np.where(K <= 4, 1e-4, 1.0),
}


def square(n: int) -> hl.Box:
    return hl.Box([0, 0], [n**0.5] * 2, periodic=True)


def shell_means(points: Floats) -> Floats:
    """Returns the mean S in wide shells, in which the two sides' random targets agree."""
    spectrum = hl.scattering_intensity(hl.Pattern(points, square(len(points))), kmax=K[-1])
    return spectrum.radial(bins=7).value


def our_prescribed(name: str, n: int) -> Job:
    model = hl.PrescribedSpectrum(2, K, SPECTRA[name])

    def digest(pattern: hl.Pattern) -> Floats:
        assert not pattern.warnings, pattern.warnings
        return shell_means(pattern.points)

    return Call(lambda: model.sample(square(n), seed=1), digest)


def bands_of(k: Floats, s: Floats) -> Any:
    """Returns the band of each wave number with the target s, cut as the core cuts them."""
    step = np.where(k > 1, 2**16 + (10 * k).astype(np.int64), k.view(np.int64) >> 49)
    return np.unique(step << 16 | s.view(np.int64) >> 49, return_inverse=True)[1]


def scipy_prescribed(name: str, n: int) -> Job:
    """Only the minimisation is timed. One complex transform gives both components of the gradient."""
    import finufft
    from scipy.optimize import minimize

    unit, random = 2 * np.pi / n**0.5, np.random.default_rng(1)
    top = int(K[-1] / unit)
    kx, ky = unit * np.mgrid[-top : top + 1, -top : top + 1]
    length = np.hypot(kx, ky)
    inside = np.flatnonzero((length > 0) & (length <= K[-1]))
    k, direction = length.flat[inside], 1j * (kx + 1j * ky).flat[inside] / n
    s = np.interp(k, K, SPECTRA[name])
    band = bands_of(k, s)
    count = np.bincount(band)
    centre = np.bincount(band, k) / count
    target = np.sqrt(np.bincount(band, s) / count * random.gamma(count / 2, 2 / count))
    options = {"eps": 2e-3 * s.min() ** 0.5, "nthreads": threads()}
    forward = finufft.Plan(1, length.shape, isign=-1, **options)
    backward = finufft.Plan(2, length.shape, isign=1, **options)
    ones, force = np.ones(n, complex), np.zeros(length.shape, complex)
    start, error = random.uniform(0, n**0.5, 2 * n), [np.inf]

    def loss(x: Floats) -> tuple[float, Floats]:
        angles = unit * x.reshape(2, n)
        forward.setpts(*angles)
        backward.setpts(*angles)
        rho = forward.execute(ones).ravel()[inside]
        amplitude = np.sqrt(np.bincount(band, rho.real**2 + rho.imag**2) / (count * n))
        error[0] = np.max(np.abs(amplitude - target) / np.maximum(target, 1e-3))
        force.ravel()[inside] = rho * direction * ((1 - target / amplitude) / centre**2)[band]
        gradient = backward.execute(force)
        value = np.sum(count * ((amplitude - target) / centre) ** 2) / 2
        return value, np.concatenate([gradient.real, gradient.imag])

    def stop(intermediate_result: Any) -> None:
        if error[0] <= TOLERANCE:
            raise StopIteration

    def sample() -> Floats:
        settings = {"maxcor": 6, "ftol": 0, "gtol": 0}
        found = minimize(loss, start, jac=True, method="L-BFGS-B", callback=stop, options=settings)
        assert error[0] <= TOLERANCE, found.message
        return np.ascontiguousarray(found.x.reshape(2, n).T)

    return Call(sample, shell_means)


def our_reconstruction(n: int) -> Job:
    """The data are simulated: 4900 points with a hard core, in a box."""
    data = hl.RSA(2, fraction=0.4).perturbed(0.05).sample(hl.Box([0, 0], [70, 70]), seed=1)
    model = hl.fit(data, "reconstruction").model
    window = hl.Box([0, 0], [(n / model.intensity) ** 0.5] * 2)
    return Call(lambda: model.sample(window, seed=1), lambda pattern: pattern.warnings)


def prescribed(n: int = 10**5) -> None:
    for name in SPECTRA:
        peer = ("SciPy's L-BFGS-B over finufft", scipy_prescribed)
        compare(
            f"prescribed spectrum, {n:,} points, {name}", our_prescribed, peer, (name, n), 3, within(0.03)
        )


def reconstruction(n: int = 10**6) -> None:
    (small,) = in_turns(Side(our_reconstruction, (n // 10,), threads=2))
    large = once(Side(our_reconstruction, (n,), threads=2))
    assert not large.answer, large.answer
    before = f"{n // 10:,} points: {cost(small)}"
    at_most(f"reconstruction, {n:,} points, 2D", cost(large), large.seconds, 300, " s", on=2)
    at_most("the same, memory", "", large.megabytes, 2000, " MB", on=2)
    at_most("the same, time at ten times the size", "", large.seconds / small.seconds, 15, "×", before, on=2)


def arranged() -> None:
    prescribed()
    reconstruction()
