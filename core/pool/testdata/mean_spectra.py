"""Writes mean_spectra.json: simulated frames with two labels, and freud's mean spectra of them."""

import json
from pathlib import Path

import freud
import numpy as np

SIDES, N, FIRST, FRAMES = [4.0, 5.0, 4.5], 60, 20, 5
BINS, KMAX = 8, 8.3

box, random = freud.Box(*SIDES), np.random.default_rng(1)
frames = []
for _ in range(FRAMES):
    # The second label clusters about the first. freud's single precision holds these coordinates exactly.
    parents = random.uniform(-0.5, 0.5, (FIRST, 3)) * SIDES
    offspring = parents[random.integers(FIRST, size=N - FIRST)] + random.normal(0, 0.3, (N - FIRST, 3))
    frames.append(np.round(box.wrap(np.vstack([parents, offspring])).astype(float) * 256) / 256)

# A least k above 0 leaves out k = 0.
total, partial = (freud.diffraction.StaticStructureFactorDirect(BINS, KMAX, 1.0) for _ in range(2))
for x in frames:
    total.compute((box, x), reset=False)
    partial.compute((box, x[:FIRST]), query_points=x[FIRST:], N_total=N, reset=False)

reference = {
    "source": f"StaticStructureFactorDirect of freud {freud.__version__}, on simulated points",
    "sides": SIDES,
    "first": FIRST,
    "frames": [x.ravel().tolist() for x in frames],
    "edges": total.bin_edges.tolist(),
    "total": total.S_k.tolist(),
    "partial": partial.S_k.tolist(),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(reference, separators=(",", ":")) + "\n")
