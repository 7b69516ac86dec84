"""Recomputes T, s, t1 and t0 in likelihood_ratio.json from its inputs, and checks them against it."""

import json
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar


def fit(kappa: np.ndarray, x: np.ndarray) -> dict[str, float]:
    """Maximises over the means c (cos a + κ sin a), whose scale c has a closed form."""

    def shape(angle: float) -> np.ndarray:
        return np.cos(angle) + kappa * np.sin(angle)

    def loss(angle: float) -> float:
        return len(x) * np.log(np.mean(x / shape(angle))) + np.log(shape(angle)).sum()

    angles = np.linspace(1e-9 - np.arctan(1 / kappa.max()), np.pi / 2, 20001)
    best = np.argmin([loss(angle) for angle in angles])
    bounds = angles[max(best - 1, 0)], angles[min(best + 1, len(angles) - 1)]
    angle = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-14}).x
    scale = np.mean(x / shape(angle))
    statistic = 2 * (loss(np.pi / 2) - loss(angle))
    return {"T": statistic, "s": scale * np.cos(angle), "t1": scale * np.sin(angle), "t0": np.mean(x / kappa)}


for case in json.loads(Path(__file__).with_suffix(".json").read_text())["cases"]:
    found = fit(np.array(case["kappa"]), np.array(case["intensity"]))
    np.testing.assert_allclose(list(found.values()), [case[name] for name in found], rtol=1e-5)
    print(json.dumps(found))
