"""Cells of given volumes by pysdot: pysdot_peer.py IN OUT SIDE TOLERANCE direct|iterative.

It runs in an environment of its own, since pysdot's wheel needs NumPy 1. IN holds rows of x, y, z
and volume, and OUT gets the volumes that it reached; sides.Program describes the rest.
"""

import sys
import time
from contextlib import suppress
from typing import Any

import numpy as np
from pysdot import OptimalTransport
from pysdot.domain_types import ConvexPolyhedraAssembly
from pysdot.solvers.Scipy import Solver
from scipy.sparse import diags
from scipy.sparse.linalg import cg


class Met(Exception):
    """Every volume is within the tolerance."""


class Steps(Solver):
    """pysdot's own solver, or conjugate gradients. It stops at a relative error, which pysdot cannot."""

    def __init__(self, allowed: Any, direct: bool) -> None:
        self.allowed, self.direct = allowed, direct

    def solve(self, matrix: Any, errors: Any) -> Any:
        if np.all(np.abs(errors) <= self.allowed):
            raise Met
        if self.direct:
            return super().solve(matrix, errors)
        return cg(matrix, errors, rtol=1e-3, M=diags(1 / matrix.diagonal()))[0]


def main(source: str, answer: str, side: str, tolerance: str, solver: str) -> None:
    rows = np.fromfile(source).reshape(-1, 4)
    points, volumes = rows[:, :3].copy(), rows[:, 3].copy()
    domain = ConvexPolyhedraAssembly()
    domain.add_box([0, 0, 0], [float(side)] * 3)
    for _ in sys.stdin:
        start = time.perf_counter()
        transport = OptimalTransport(points, np.zeros(len(points)), domain, volumes, obj_max_dw=1e-300)
        transport._linear_solver_inst = Steps(float(tolerance) * volumes, solver == "direct")
        with suppress(Met):
            transport.adjust_weights()
        print("seconds", time.perf_counter() - start, flush=True)
    transport.pd.integrals().tofile(answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
