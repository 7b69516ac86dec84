"""The spectral density of polydisperse spheres."""

from typing import Any

import hyperlat as hl
import numpy as np

from .harness import at_most, compare, cost, lattice, within
from .sides import Call, Floats, Job, Side, in_turns, threads

# That of hyperlat's sums, and a wave number past the first peak.
TOLERANCE, KMAX = 1e-9, 7.5


def spheres(n: int) -> tuple[hl.Pattern, Floats]:
    """Returns simulated centres, and radii that span a factor of 2. Overlap changes no sum's cost."""
    points, side = lattice(3, n)
    radii = np.random.default_rng(2).uniform(0.3, 0.6, n)
    return hl.Pattern(points, hl.Box([0] * 3, [side] * 3, periodic=True)), radii


def our_density(n: int) -> Job:
    particles = hl.Particles(*spheres(n))
    return Call(lambda: hl.spectral_density(particles, KMAX), lambda density: density.value)


def our_scattering(n: int) -> Job:
    pattern, _ = spheres(n)
    return Call(lambda: hl.scattering_intensity(pattern, kmax=KMAX), lambda spectrum: len(spectrum.value))


def form(z: Floats) -> Any:
    from scipy.special import spherical_jn

    return 3 * spherical_jn(1, z) / z


def ducc_density(n: int) -> Job:
    """The same fewest terms, each with the fewest digits. Their factors are made beforehand, untimed."""
    import ducc0
    from scipy.interpolate import BarycentricInterpolator

    pattern, radii = spheres(n)
    side = n ** (1 / 3)
    top = int(KMAX * side / (2 * np.pi))
    x, y, z = np.ogrid[-top : top + 1, -top : top + 1, -top : top + 1]
    squares = (x**2 + y**2 + z**2).ravel()
    # The later half of the array holds one of each pair ±k.
    wanted = (np.arange(squares.size) > squares.size // 2) & (squares <= (KMAX * side / (2 * np.pi)) ** 2)
    inside = np.flatnonzero(wanted)
    distinct, which = np.unique(squares[inside], return_inverse=True)
    nodes = 0.45 + 0.15 * np.cos(np.pi * (np.arange(16) + 0.5) / 16)
    u, s, vt = np.linalg.svd(form(np.outer(2 * np.pi / side * np.sqrt(distinct), nodes)), full_matrices=False)
    sizes, volumes = s * np.abs(u).max(0) * np.abs(vt).max(1), 4 / 3 * np.pi * radii**3
    terms = [
        ((s[t] * u[:, t])[which], volumes * BarycentricInterpolator(nodes, vt[t])(radii) + 0j, sizes[t])
        for t in np.flatnonzero(sizes >= TOLERANCE)
    ]
    sums, shell = np.empty((2 * top + 1,) * 3, complex), (np.sqrt(squares[inside]) + 0.5).astype(int) - 1

    def density() -> Any:
        total = np.zeros(len(inside), complex)
        for factor, weights, size in terms:
            options = {"epsilon": min(TOLERANCE / size, 0.01), "periodicity": side, "nthreads": threads()}
            ducc0.nufft.nu2u(points=weights, coord=pattern.points, out=sums, forward=True, **options)
            total += factor * sums.ravel()[inside]
        return np.bincount(shell, total.real**2 + total.imag**2) / np.bincount(shell) / n

    return Call(density, lambda values: values)


def spectral_density(n: int = 10**6) -> None:
    job = f"spectral density, {n:,} polydisperse spheres"
    ours, plain = in_turns(Side(our_density, (n,), 1), Side(our_scattering, (n,), 1))
    at_most(job, cost(ours), ours.seconds / plain.seconds, 8, "×", f"the scattering intensity: {cost(plain)}")
    compare(job, our_density, ("the same sums over ducc0", ducc_density), (n,), 2, within(1e-6))
