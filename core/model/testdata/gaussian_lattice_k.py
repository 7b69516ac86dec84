"""Recomputes the values in gaussian_lattice_k.json, and checks them against it."""

import json
from pathlib import Path

import numpy as np
from scipy.stats import ncx2

stored = json.loads(Path(__file__).with_suffix(".json").read_text())
for case in stored["cases"]:
    # Sites further out than this are over 10 standard deviations beyond the largest r.
    axis = np.arange(-16, 17) ** 2
    squares, counts = np.unique(sum(np.ix_(*[axis] * case["dim"])), return_counts=True)
    squares, counts = squares[1:], counts[1:]
    correlation = np.exp(-(squares ** (case["gamma"] / 2)) / case["range"]) if case["range"] else 0
    kappa = 2 * case["sigma"] ** 2 * (1 - correlation)
    k = [counts @ ncx2.cdf(r * r / kappa, case["dim"], squares / kappa) for r in stored["r"]]
    np.testing.assert_allclose(k, case["K"], rtol=1e-9, atol=1e-30)
    print(json.dumps({**case, "K": k}))
