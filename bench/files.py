"""Reading a large CSV file."""

import contextlib

import hyperlat as hl
import numpy as np

from .harness import INPUTS, Timing, at_most, compare, cost, measure, repeat, threads, within

ROWS = 10**7
SIDE = 200.0
PATH = INPUTS / "points.csv"


def our_read() -> Timing:
    return repeat(
        lambda: hl.read(PATH, hl.Box([0] * 3, [SIDE] * 3)), lambda pattern: pattern.points[::1000].copy()
    )


def pandas_read() -> Timing:
    import pandas

    with contextlib.suppress(KeyError):  # Before this option, pandas read on one thread.
        pandas.set_option("mode.max_threads", threads())
    return repeat(lambda: pandas.read_csv(PATH), lambda frame: frame.to_numpy()[::1000].copy())


def reading() -> None:
    if not PATH.exists():
        points = np.random.default_rng(1).uniform(0, SIDE, (ROWS, 3))
        np.savetxt(PATH.with_suffix(".part"), points, "%.6f", ",", header="x,y,z", comments="")
        PATH.with_suffix(".part").rename(PATH)
    compare("reading 10⁷ rows of CSV", our_read, ("pandas", pandas_read), (), 1, within(1e-15), (1, 2))
    timing = measure(our_read, threads=1)
    at_most(
        "the same, peak memory over the array's", cost(timing), timing.megabytes / (24 * ROWS / 1e6), 3, "×"
    )
