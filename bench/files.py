"""Reading a large CSV file."""

import hyperlat as hl
import numpy as np

from .harness import INPUTS, at_most, compare, cost, within
from .sides import Call, Job, Side, once, threads

ROWS = 10**7
SIDE = 200.0
PATH = INPUTS / "points.csv"


def our_read() -> Job:
    return Call(
        lambda: hl.read(PATH, hl.Box([0] * 3, [SIDE] * 3)), lambda pattern: pattern.points[::1000].copy()
    )


def pandas_read() -> Job:
    import pandas
    import pyarrow

    pyarrow.set_cpu_count(threads())
    pyarrow.set_io_thread_count(threads())
    return Call(
        lambda: pandas.read_csv(PATH, engine="pyarrow"), lambda frame: frame.to_numpy()[::1000].copy()
    )


def make_input() -> None:
    if not PATH.exists():
        points = np.random.default_rng(1).uniform(0, SIDE, (ROWS, 3))
        np.savetxt(PATH.with_suffix(".part"), points, "%.6f", ",", header="x,y,z", comments="")
        PATH.with_suffix(".part").rename(PATH)


def reading() -> None:
    make_input()
    compare(
        "reading 10⁷ rows of CSV",
        our_read,
        ("pandas with pyarrow", pandas_read),
        (),
        1,
        within(1e-15),
        (1, 2),
    )
    timing = once(Side(our_read))
    at_most(
        "the same, peak memory over the array's", cost(timing), timing.megabytes / (24 * ROWS / 1e6), 3, "×"
    )
