"""Writes voro.json: simulated generators, and their cells as the program voro++ 0.4.6 prints them."""

import itertools
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def case(name: str, points: NDArray[Any], radii: NDArray[Any], sides: list[int], periodic: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points")
        np.savetxt(path, np.c_[np.arange(len(points)), points, radii], fmt="%d %.3f %.3f %.3f %.3f")
        flags = [f"-p{axis}" for axis in periodic]
        bounds = [str(end) for side in sides for end in (0, side)]
        subprocess.run(["voro++", "-r", *flags, "-c", "%i %v %F %C %n", *bounds, path], check=True)
        lines = [line.split() for line in path.with_suffix(".vol").read_text().splitlines()]
    # A row holds the volume, the surface, the centroid, and the neighbours, with walls below 0.
    cells = {line[0]: [float(v) for v in line[1:6]] + sorted(map(int, line[6:])) for line in lines}
    return {
        "name": name,
        "sides": sides,
        "periodic": [axis in periodic for axis in "xyz"],
        "points": points.ravel().tolist(),
        "radii": radii.tolist(),
        "cells": cells,
    }


def lattice(basis: list[list[float]]) -> NDArray[Any]:
    corners = np.array(list(itertools.product(range(2), repeat=3)))
    return (corners[:, None] + np.array(basis)).reshape(-1, 3) + 0.25


random = np.random.default_rng(1)
points, radii = random.uniform(0, [3, 4, 5], (60, 3)).round(3), random.uniform(0, 1.1, 60).round(3)
fcc = lattice([[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]])
bcc = lattice([[0, 0, 0], [0.5, 0.5, 0.5]])
cases = [
    case("random radii on a torus", points, radii, [3, 4, 5], "xyz"),
    case("random radii in a box", points, radii, [3, 4, 5], ""),
    case("equal radii in a slab", points, 0 * radii, [3, 4, 5], "xy"),
    case("simple cubic", lattice([[0, 0, 0]]), np.zeros(8), [2, 2, 2], "xyz"),
    case("face-centred cubic", fcc, np.zeros(32), [2, 2, 2], "xyz"),
    case("face-centred cubic in a box", fcc, np.zeros(32), [2, 2, 2], ""),
    case("caesium chloride", bcc, np.tile([0.5, 0.3], 8), [2, 2, 2], "xyz"),
]
Path(__file__).with_suffix(".json").write_text(json.dumps(cases, separators=(",", ":")) + "\n")
