"""Times one side of a comparison in a process of its own, and formats the rows."""

import multiprocessing
import os
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "build" / "bench"

# A side is run until this time is spent, at least three times unless one run is already long.
BUDGET_SECONDS = 1.0
LONG_SECONDS = 10.0
ROUNDS = 3


class PeerMissing(Exception):
    """A peer is not installed."""


@dataclass(frozen=True)
class Timing:
    """The median seconds of a side, the peak memory of its process, and its answer."""

    seconds: float
    megabytes: float
    answer: Any


def repeat(run: Callable[[], Any], digest: Callable[[Any], Any] = lambda x: x, once: bool = False) -> Timing:
    """Times run in this process; digest, which is not timed, makes its answer comparable."""
    times: list[float] = []
    while sum(times) < LONG_SECONDS and (len(times) < 3 or sum(times) < BUDGET_SECONDS):
        answer = None  # So that two answers are never in memory at once.
        start = time.perf_counter()
        answer = run()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            peak = _peak_megabytes()
        if once:
            break
    return Timing(statistics.median(times), peak, digest(answer))


def _peak_megabytes() -> float:
    # Unlike getrusage, this does not inherit the peak of the parent process.
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def external(command: list[str], points: Floats, *arguments: object) -> Timing:
    """Runs a program that reads raw float64 points, writes a raw answer, and prints its seconds."""
    with tempfile.TemporaryDirectory() as folder:
        points.tofile(f"{folder}/in")
        words = [*command, f"{folder}/in", f"{folder}/out", *map(str, arguments)]
        done = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode == 3:
            raise PeerMissing(done.stdout.strip())
        done.check_returncode()
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
        return Timing(float(done.stdout.split()[-1]), peak, np.fromfile(f"{folder}/out"))


def in_go(points: Floats, *arguments: object) -> Timing:
    """Times the core without any front end; see core/internal/timing."""
    return external([str(INPUTS / "timing")], points, *arguments)


def threads() -> int:
    """Returns the threads that this side may use."""
    return int(os.environ["HYPERLAT_THREADS"])


def measure(side: Callable[..., Timing], *arguments: Any, threads: int = 1, simd: str = "") -> Timing:
    """Returns side(*arguments), from a fresh process limited to some threads."""
    for name in ("HYPERLAT_THREADS", "GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[name] = str(threads)
    os.environ.update(HYPERLAT_SIMD=simd, HYPERLAT_PROGRESS="0", PYTHONWARNINGS="ignore")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(side, *arguments).result()


def in_turns(*sides: Callable[[], Timing], rounds: int = ROUNDS) -> list[Timing]:
    """Returns each side's median round. They take turns, since a machine's speed drifts."""
    results = [[side() for side in sides]]
    while len(results) < rounds and max(timing.seconds for timing in results[0]) < LONG_SECONDS / 2:
        results.append([side() for side in sides])
    by_side = (sorted(timings, key=lambda timing: timing.seconds) for timings in zip(*results, strict=True))
    return [timings[len(timings) // 2] for timings in by_side]


def lattice(dim: int, n: int) -> tuple[Floats, float]:
    """Returns n simulated points at unit intensity, in random order, and their cube's side."""
    side, path = n ** (1 / dim), INPUTS / f"lattice-{dim}-{n}.npy"
    if not path.exists():
        random, across = np.random.default_rng(1), int(np.ceil(side - 1e-9))
        sites = np.stack(np.unravel_index(random.permutation(across**dim)[:n], (across,) * dim), axis=1)
        np.save(path, (sites + random.normal(0.5, 0.3, sites.shape)) % across * (side / across))
    return np.load(path), side


def within(tolerance: float) -> Callable[[Any, Any], bool]:
    """Returns a check that two answers differ by at most this share of the largest value."""
    return lambda ours, theirs: bool(np.max(np.abs(ours - theirs)) <= tolerance * np.max(np.abs(theirs)))


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def row(job: str, threads: object, ours: str, other: str, figure: str, target: str, verdict: str) -> None:
    print(f"| {job} | {threads} | {ours} | {other} | {figure} | {target} | {verdict} |", flush=True)


def cost(timing: Timing) -> str:
    return f"{duration(timing.seconds)}, {timing.megabytes:.0f} MB"


def compare(
    job: str,
    ours: Callable[..., Timing],
    peer: tuple[str, Callable[..., Timing]],
    arguments: tuple[Any, ...],
    target: float,
    agree: Callable[[Any, Any], bool],
    on: tuple[int, ...] = (1,),
) -> None:
    """Prints how many times faster than a peer we are, on each number of threads."""
    for count in on:
        sides = [partial(measure, side, *arguments, threads=count) for side in (ours, peer[1])]
        try:
            mine, theirs = in_turns(*sides)
        except (ImportError, FileNotFoundError, PeerMissing) as error:
            missing = f"{peer[0]} is not installed ({error})"
            row(job, count, cost(sides[0]()), missing, "", f"{target:g}×", "not run")
            continue
        ratio = theirs.seconds / mine.seconds
        verdict = "met" if ratio >= target else "MISSED"
        if not agree(mine.answer, theirs.answer):
            verdict = "ANSWERS DIFFER"
        row(job, count, cost(mine), f"{peer[0]}: {cost(theirs)}", f"{ratio:.3g}×", f"{target:g}×", verdict)


def at_most(
    job: str, ours: str, figure: float, bound: float, unit: str, other: str = "", on: int = 1
) -> None:
    """Prints a figure that has an upper bound."""
    row(
        job,
        on,
        ours,
        other,
        f"{figure:.3g}{unit}",
        f"≤ {bound:.3g}{unit}",
        "met" if figure <= bound else "MISSED",
    )
