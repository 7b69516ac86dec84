"""The FFT, the scattering intensity, the hyperuniformity test and the FFT estimators."""

import math
from typing import Any

import hyperlat as hl
import numpy as np

from .harness import at_most, compare, cost, in_go, lattice, within
from .pairs import cube
from .sides import Call, Floats, Job, Side, once, threads

TOLERANCE = 1e-9
SAMPLE = 1000


def noise(shape: tuple[int, ...]) -> Floats:
    return np.random.default_rng(1).standard_normal((*shape, 2))


def our_fft(kind: str, shape: tuple[int, ...]) -> Job:
    return in_go(noise(shape) if kind == "complex" else noise(shape)[..., 0], kind, *shape)


def scipy_fft(kind: str, shape: tuple[int, ...]) -> Job:
    import scipy.fft

    x = noise(shape).view(np.complex128)[..., 0] if kind == "complex" else noise(shape)[..., 0].copy()
    transform = scipy.fft.fftn if kind == "complex" else scipy.fft.rfftn
    answer = transform(x).ravel().view(np.float64)
    # Both sides reuse their memory. The norm keeps repeated transforms finite.
    return Call(lambda: transform(x, norm="ortho", overwrite_x=True, workers=threads()), lambda _: answer)


def transforms() -> None:
    for kind in ("complex", "real"):
        for name, shape in {"2²⁰": (2**20,), "1024²": (1024,) * 2, "128³": (128,) * 3}.items():
            peer = ("scipy.fft", scipy_fft)
            compare(f"{kind} FFT, {name}", our_fft, peer, (kind, shape), 1, within(1e-13), (1, 2))


def our_scattering(dim: int, kmax: float, n: int = 10**6) -> Job:
    """Its answer is a sample of the modes, and the intensities there."""
    pattern = cube(dim, n, periodic=True)

    def sample(spectrum: hl.Spectrum) -> tuple[Any, Floats]:
        rows = np.linspace(0, len(spectrum.value) - 1, SAMPLE).astype(int)
        return np.rint(spectrum.k[rows] * n ** (1 / dim) / (2 * math.pi)).astype(int), spectrum.value[rows]

    return Call(lambda: hl.scattering_intensity(pattern, kmax), sample)


def finufft_scattering(dim: int, kmax: float) -> Job:
    """Only the transform is timed: not the scaling of its input, nor the squaring of its output."""
    import finufft

    points, side = lattice(dim, 10**6)
    angles, weights = np.ascontiguousarray(points.T * (2 * math.pi / side)), np.ones(len(points), complex)
    modes = (2 * int(kmax * side / (2 * math.pi)) + 1,) * dim
    transform = getattr(finufft, f"nufft{dim}d1")
    return Call(
        lambda: transform(*angles, weights, modes, eps=TOLERANCE, isign=-1, modeord=1, nthreads=threads()),
        lambda sums: np.abs(sums) ** 2 / len(points),
    )


def same_intensities(ours: tuple[Any, Floats], theirs: Floats) -> bool:
    """The tolerance bounds the sums' errors relative to N, and so √S to within √N times it."""
    return bool(np.max(np.abs(np.sqrt(ours[1]) - np.sqrt(theirs[tuple(ours[0].T)]))) < 2e3 * TOLERANCE)


def scattering() -> None:
    for dim in (2, 3):
        for kmax in (0.75, 7):
            job = f"scattering intensity, 10⁶ points, {dim}D, kmax {kmax}"
            compare(
                job,
                our_scattering,
                ("finufft", finufft_scattering),
                (dim, kmax),
                1.5,
                same_intensities,
                (1, 2),
            )


def first_test(periodic: bool) -> Job:
    """To be run once, since later calls would find the null law in the cache."""
    pattern = cube(2, 10**6, periodic)
    return Call(lambda: hl.hyperuniformity_test(pattern).pvalue)


def fft_estimators(dim: int, n: int, voxels: int) -> Job:
    pattern, r = cube(dim, n), np.linspace(0, 10, 101)[1:]
    side = n ** (1 / dim) / voxels
    return Call(lambda: hl.pair_correlation(pattern, r, method="fft", voxel=side).value)


def large_jobs() -> None:
    for periodic in (True, False):
        timing = once(Side(first_test, (periodic,)))
        job = f"hyperuniformity test, 10⁶ points, 2D, {'Fourier' if periodic else 'sine'} modes"
        at_most(job, cost(timing), timing.seconds, 2, " s")
    for job, size, gigabytes in [
        ("pair correlation by FFT, 124,000 points, 8192² pixels", (2, 124_000, 8192), 2),
        ("pair correlation by FFT, 285,000 points, 1024³ voxels", (3, 285_000, 1024), 8),
    ]:
        timing = once(Side(fft_estimators, size))
        at_most(job, cost(timing), timing.megabytes / 1000, gigabytes, " GB")
