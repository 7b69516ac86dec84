"""What the Python package and the C API add to the core's own time."""

from .harness import Timing, at_most, duration, in_go, lattice, measure
from .pairs import our_k


def direct_k(dim: int, n: int, reach: float) -> Timing:
    points, side = lattice(dim, n)
    return in_go(points, "k", dim, side, reach)


def overhead() -> None:
    for job, size in {"K on 10⁶ points": (2, 10**6, 5.0), "K on 25 points": (2, 25, 1.0)}.items():
        python, go = measure(our_k, *size, threads=1).seconds, measure(direct_k, *size).seconds
        added = (100 * (python / go - 1), 5, "%") if size[1] > 25 else (1000 * (python - go), 0.3, " ms")
        at_most(f"added by Python to {job}", duration(python), *added, f"Go: {duration(go)}")
