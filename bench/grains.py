"""Laguerre cells of given volumes, in three dimensions."""

import subprocess
import sys
from pathlib import Path

import hyperlat as hl
import numpy as np

from .harness import INPUTS, at_most, compare, cost
from .sides import Call, Floats, Job, PeerMissing, Program, Side, once

TOLERANCE = 1e-3
# The standard deviation of the log volume. The volumes' is then 0.85 of their mean, as in the NiTi wire.
SIGMA = 0.74


def grains(n: int) -> tuple[Floats, Floats, float]:
    """Returns simulated Poisson points at unit intensity, log-normal volumes, and the side of their cube."""
    random, side = np.random.default_rng(1), n ** (1 / 3)
    volumes = random.lognormal(0, SIGMA, n)
    return random.uniform(0, side, (n, 3)), volumes / volumes.mean(), side


def ours(n: int, _solver: str = "") -> Job:
    points, volumes, side = grains(n)
    pattern = hl.Pattern(points, hl.Box([0] * 3, [side] * 3))
    return Call(lambda: hl.cells(pattern, volumes=volumes, tolerance=TOLERANCE), lambda cells: cells.volume)


def pysdot_python() -> Path:
    """Returns the interpreter of pysdot's own environment, which it makes the first time."""
    folder = INPUTS / "pysdot"
    python, done = folder / "bin" / "python", folder / "installed"
    if not done.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        packages = ["pysdot==0.2.16", "numpy<2", "scipy>=1.12"]
        if subprocess.run(
            [python, "-m", "pip", "install", "-q", "--only-binary", ":all:", *packages]
        ).returncode:
            raise PeerMissing("pip found no wheel of pysdot 0.2.16 for this Python")
        done.touch()
    return python


def pysdot(n: int, solver: str) -> Job:
    points, volumes, side = grains(n)
    command = [str(pysdot_python()), "bench/pysdot_peer.py"]
    return Program(command, np.c_[points, volumes], repr(side), TOLERANCE, solver)


def agree(mine: Floats, theirs: Floats) -> bool:
    return bool(np.allclose(mine, theirs, rtol=2 * TOLERANCE, atol=0))


def given_volumes(n: int = 10**4) -> None:
    """pysdot's own sparse solver is direct, and would take hours for the larger job."""
    names = {"direct": "pysdot", "iterative": "pysdot with conjugate gradients"}
    for count, solver in ((n, "direct"), (n, "iterative"), (10 * n, "iterative")):
        job = f"{count:,} cells of log-normal volumes, 3D"
        compare(job, ours, (names[solver], pysdot), (count, solver), 10, agree)
    large, job = once(Side(ours, (100 * n,), 2)), f"{100 * n:,} cells of log-normal volumes, 3D"
    at_most(job, cost(large), large.seconds, 300, " s", on=2)
    at_most(job, cost(large), large.megabytes, 3000, " MB", on=2)
