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


def fftw(kind: str, shape: tuple[int, ...]) -> Job:
    """Planning is not timed. A complex transform is in place or out of place, whichever is quicker."""
    import pyfftw

    x = noise(shape).view(np.complex128)[..., 0] if kind == "complex" else noise(shape)[..., 0]
    source = pyfftw.empty_aligned(shape, x.dtype)
    spectrum = (*shape[:-1], shape[-1] if kind == "complex" else shape[-1] // 2 + 1)
    calls = []
    for target in [pyfftw.empty_aligned(spectrum, complex), *([source] if kind == "complex" else [])]:
        plan = pyfftw.FFTW(source, target, range(len(shape)), flags=["FFTW_MEASURE"], threads=threads())
        calls.append(
            Call(plan.execute, lambda _, y=target: y.ravel().view(np.float64), lambda: np.copyto(source, x))  # type: ignore[misc]
        )
    return min(calls, key=lambda call: call.turn(0.3))


def transforms() -> None:
    for kind in ("complex", "real"):
        for name, shape in {"2²⁰": (2**20,), "1024²": (1024,) * 2, "128³": (128,) * 3}.items():
            compare(f"{kind} FFT, {name}", our_fft, ("FFTW", fftw), (kind, shape), 0.8, within(1e-13), (1, 2))


def our_scattering(dim: int, kmax: float, n: int = 10**6) -> Job:
    """Its answer is a sample of the modes, and the intensities there."""
    pattern = cube(dim, n, periodic=True)

    def sample(spectrum: hl.Spectrum) -> tuple[Any, Floats]:
        rows = np.linspace(0, len(spectrum.value) - 1, SAMPLE).astype(int)
        return np.rint(spectrum.k[rows] * n ** (1 / dim) / (2 * math.pi)).astype(int), spectrum.value[rows]

    return Call(lambda: hl.scattering_intensity(pattern, kmax), sample)


def mode_counts(dim: int, kmax: float, side: float) -> tuple[int, ...]:
    return (2 * int(kmax * side / (2 * math.pi)) + 1,) * dim


def ducc_scattering(dim: int, kmax: float) -> Job:
    """Only the transform is timed, into an array that exists."""
    import ducc0

    points, side = lattice(dim, 10**6)
    weights, sums = np.ones(len(points), complex), np.empty(mode_counts(dim, kmax, side), complex)
    options = {"forward": True, "epsilon": TOLERANCE, "periodicity": side, "fft_order": True}
    return Call(
        lambda: ducc0.nufft.nu2u(points=weights, coord=points, out=sums, nthreads=threads(), **options),
        lambda sums: np.abs(sums) ** 2 / len(points),
    )


def finufft_scattering(dim: int, kmax: float) -> Job:
    """Only the transform is timed: not the scaling of its input, nor the squaring of its output."""
    import finufft

    points, side = lattice(dim, 10**6)
    angles, weights = np.ascontiguousarray(points.T * (2 * math.pi / side)), np.ones(len(points), complex)
    modes = mode_counts(dim, kmax, side)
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
            for peer in ("ducc0", ducc_scattering), ("finufft's wheel", finufft_scattering):
                compare(job, our_scattering, peer, (dim, kmax), 2.5, same_intensities, (1, 2))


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
