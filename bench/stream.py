"""The time and memory of a verdict on a billion simulated points, which are drawn in tiles."""

import hyperlat as hl

from .harness import at_most, cost, row
from .sides import Call, Job, Side, once

THREADS = 2


def tiled_verdict(n: int) -> Job:
    """The time includes drawing every tile twice: to count the points, and to sum over them."""
    side = n**0.5
    tiles = hl.GaussianLattice(2, 0.3).tiles(hl.Box([0, 0], [side, side]), seed=1)
    return Call(lambda: hl.hyperuniformity_verdict(tiles), lambda v: (v.n, v.verdict, v.alpha))


def billion_points(most: int = 10**9) -> None:
    sizes = (most // 10, most)
    small, large = timings = [once(Side(tiled_verdict, (n,), THREADS)) for n in sizes]
    for n, timing in zip(sizes, timings, strict=True):
        points, verdict, alpha = timing.answer
        # The model's exponent is 2, and only the points near the edge may be in or out.
        right = verdict == "consistent" and abs(alpha - 2) < 0.1 and abs(points - n) < 4 * n**0.5
        job = f"verdict in tiles, {n:.0e} points, 2D: {verdict}, α = {alpha:.3f}"
        each = f"{1e9 * timing.seconds / n:.0f} ns a point"
        row(job, THREADS, cost(timing), "", each, "consistent, α = 2", "met" if right else "ANSWERS DIFFER")
    at_most(f"its peak memory at {most:.0e} points", cost(large), large.megabytes, 2000, " MB", on=THREADS)
    # The grid of the transform grows with the window, so a little over 10 is linear still.
    ratio = large.seconds / small.seconds
    at_most("its time at ten times the points", cost(large), ratio, 12, "×", cost(small), on=THREADS)
