"""What the Python package and the C API add to the core's own time."""

from .harness import at_most, duration, in_go, lattice
from .pairs import our_k
from .sides import Job, Side, in_turns

# The sides differ by much less than the noise of one turn.
SECONDS = 60


def direct_k(dim: int, n: int, reach: float) -> Job:
    points, side = lattice(dim, n)
    return in_go(points, "k", dim, side, reach)


def python_and_go(dim: int, n: int, reach: float) -> list[float]:
    sides = [Side(side, (dim, n, reach)) for side in (our_k, direct_k)]
    return [timing.seconds for timing in in_turns(*sides, seconds=SECONDS)]


def overhead() -> None:
    python, go = python_and_go(2, 10**6, 5.0)
    job = "added by Python to K on 10⁶ points"
    at_most(job, duration(python), 100 * (python / go - 1), 5, "%", f"Go: {duration(go)}")
    python, go = python_and_go(2, 25, 1.0)
    job = "added by Python to K on 25 points"
    at_most(job, duration(python), 1000 * (python - go), 0.3, " ms", f"Go: {duration(go)}")
