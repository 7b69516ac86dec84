"""The time of a verdict on a million points."""

import hyperlat as hl

from .harness import at_most, cost
from .pairs import cube
from .sides import Call, Job, Side, once


def first_verdict(periodic: bool) -> Job:
    """To be run once, since later calls would find the null laws in the cache.

    Thinning leaves a plateau, so that all three null laws are needed.
    """
    pattern = cube(2, 10**6, periodic).thin(0.99, seed=1)
    return Call(lambda: hl.hyperuniformity_verdict(pattern).pvalues)


def million_points() -> None:
    for periodic in (True, False):
        timing = once(Side(first_verdict, (periodic,)))
        job = f"verdict, 10⁶ points, 2D, {'on a torus' if periodic else 'in a square'}"
        at_most(job, cost(timing), timing.seconds, 2, " s")
