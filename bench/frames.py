"""The mean structure factor of a trajectory."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import hyperlat as hl
import numpy as np

from .harness import INPUTS, at_most, cost, duration, row, within
from .sides import Call, Floats, Job, Side, once, threads

POINTS, FRAMES, BINS = 10**4, 1000, 20
SIDE = POINTS ** (1 / 3)
# freud sums directly, so its time goes with the number of frames. It gets so many, for each kmax.
PEER_FRAMES = {2.0: 100, 10.0: 4}
# Above 0, so that freud leaves out k = 0.
KMIN = 0.1


def diffusing() -> Iterator[Floats]:
    """Yields the frames of a simulated gas, with the digits that a dump keeps."""
    random = np.random.default_rng(1)
    points = random.uniform(0, SIDE, (POINTS, 3))
    while True:
        points = (points + random.normal(0, 0.3, points.shape)) % SIDE
        yield points.round(4)


def dump(frames: int) -> Path:
    path = INPUTS / f"gas-{frames}.lammpstrj"
    if not path.exists():
        header = f"ITEM: NUMBER OF ATOMS\n{POINTS}\nITEM: BOX BOUNDS pp pp pp\n" + f"0 {SIDE!r}\n" * 3
        rows = "".join(f"{i + 1} 1 %.4f %.4f %.4f\n" for i in range(POINTS))
        with path.with_suffix(".part").open("w") as file:
            for step, points in enumerate(itertools.islice(diffusing(), frames)):
                file.write(f"ITEM: TIMESTEP\n{step}\n{header}ITEM: ATOMS id type x y z\n")
                file.write(rows % tuple(points.ravel().tolist()))
        path.with_suffix(".part").rename(path)
    return path


def our_mean(path: Path, kmax: float) -> Job:
    """Its answer is over the wave vectors that freud takes: those with no negative component."""

    def run() -> hl.Spectrum:
        spectrum = hl.scattering_intensity(hl.read_frames(path), kmax)
        spectrum.radial()
        return spectrum

    def digest(spectrum: hl.Spectrum) -> Any:
        taken = (spectrum.k >= 0).all(axis=1)
        k, bins = np.linalg.norm(spectrum.k[taken], axis=1), np.linspace(KMIN, kmax, BINS + 1)
        counts = np.histogram(k, bins)[0]
        return np.histogram(k, bins, weights=spectrum.value[taken])[0] / np.maximum(counts, 1)

    return Call(run, digest)


def freud_mean(count: int, kmax: float) -> Job:
    import freud

    freud.parallel.set_num_threads(threads())
    box = freud.Box.cube(SIDE)
    frames = [(points - SIDE / 2).astype(np.float32) for points in itertools.islice(diffusing(), count)]

    def run() -> Any:
        mean = freud.diffraction.StaticStructureFactorDirect(BINS, kmax, KMIN)
        for points in frames:
            mean.compute((box, points), reset=False)
        return np.nan_to_num(mean.S_k)

    return Call(run)


def mean_spectrum(frames: int = FRAMES) -> None:
    for (kmax, few), count in itertools.product(PEER_FRAMES.items(), (1, 2)):
        job, few = f"mean S(k) of {frames} frames of 10⁴ points, from a dump, kmax {kmax:g}", min(few, frames)
        ours = once(Side(our_mean, (dump(frames), kmax), count))
        try:
            theirs = once(Side(freud_mean, (few, kmax), count))
        except ImportError as error:
            row(job, count, cost(ours), f"freud is not installed ({error})", "", "5×", "not run")
            continue
        seconds = theirs.seconds * frames / few
        verdict = "met" if seconds >= 5 * ours.seconds else "MISSED"
        # In single precision a wave vector on the edge of a shell may fall on its other side.
        if not within(2e-3)(once(Side(our_mean, (dump(few), kmax))).answer, theirs.answer):
            verdict = "ANSWERS DIFFER"
        other = f"freud, in memory: {duration(seconds)}, scaled from {few} frames"
        row(job, count, cost(ours), other, f"{seconds / ours.seconds:.3g}×", "5×", verdict)
    long, short = (once(Side(our_mean, (dump(n), 10.0))) for n in (frames, frames // 4))
    job, other = "the same, peak memory over that for a quarter of the frames", cost(short)
    at_most(job, cost(long), long.megabytes / short.megabytes, 1.2, "×", other)
