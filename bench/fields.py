"""The radial spectral density of a large scan."""

import ctypes

import hyperlat as hl
import numpy as np
from numpy.typing import NDArray

from .harness import at_most, cost, row, within
from .sides import Call, Floats, Job, Side, in_turns, threads

SPEED, MEMORY = 1.5, 0.5
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3


def medium(n: int) -> NDArray[np.bool_]:
    """Returns n³ simulated voxels of two phases, made without any larger array."""
    random, voxels = np.random.default_rng(1), np.empty((n, n, n), bool)
    for plane in voxels:
        plane[:] = random.random((n, n)) < 0.3
    return voxels


def ours(n: int) -> Job:
    field = hl.Field(medium(n), periodic=True)
    return Call(lambda: hl.spectral_density(field).value)


def with_scipy(n: int) -> Job:
    """SciPy at its best: the spectrum is the only large array, and the shells come from a table."""
    import scipy.fft

    # Otherwise the C library hands each plane's temporary arrays back to the system, which is slow.
    for parameter in (M_TRIM_THRESHOLD, M_MMAP_THRESHOLD):
        ctypes.CDLL(None).mallopt(parameter, 32 << 20)
    voxels, half = medium(n), n // 2
    squares = np.rint(np.fft.fftfreq(n, 1 / n)).astype(np.intp) ** 2
    across = squares[:, None] + squares[: half + 1]
    shell_of = np.rint(np.sqrt(np.arange(3 * half**2 + 1))).astype(np.intp)
    shell_of[half**2 + 1 :] = half + 1  # beyond π
    # The first and the last column hold both of each pair ±k.
    weight = np.ones(half + 1)
    weight[[0, half]] = 0.5
    counts = np.zeros(half + 2)
    for square in squares:
        counts += np.bincount(shell_of[across + square].ravel(), np.tile(weight, n), half + 2)

    memory = np.empty((n, n, half + 1), complex)  # Both sides reuse theirs.

    def radial() -> Floats:
        sums = np.zeros(half + 2)
        for plane, result in zip(voxels, memory, strict=True):
            result[:] = scipy.fft.rfft2(plane.astype(float), workers=threads())
        spectrum = scipy.fft.fft(memory, axis=0, overwrite_x=True, workers=threads())
        for square, plane in zip(squares, spectrum, strict=True):
            power = plane.real**2 + plane.imag**2
            power[:, [0, half]] *= 0.5
            sums += np.bincount(shell_of[across + square].ravel(), power.ravel(), half + 2)
        return sums[1:-1] / counts[1:-1] / n**3

    return Call(radial)


def spectral_density(n: int = 512) -> None:
    """n is even."""
    mine, theirs = in_turns(Side(ours, (n,)), Side(with_scipy, (n,)))
    job, ratio, peer = (
        f"radial spectral density, {n}³ voxels",
        theirs.seconds / mine.seconds,
        f"scipy.fft: {cost(theirs)}",
    )
    verdict = "met" if ratio >= SPEED else "MISSED"
    # The last shell has three wave vectors that are their own opposites, which the two weigh differently.
    if not within(1e-10)(mine.answer[:-1], theirs.answer[:-1]):
        verdict = "ANSWERS DIFFER"
    row(job, 1, cost(mine), peer, f"{ratio:.3g}×", f"{SPEED:g}×", verdict)
    at_most(f"{job}: memory", cost(mine), mine.megabytes / theirs.megabytes, MEMORY, "×", peer)
