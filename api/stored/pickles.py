"""Stores a seeded result of each class, from simulated data: python pickles.py FILE.pickle.gz."""

import gzip
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hyperlat as hl
import numpy as np

BOX = hl.Box([0, 0], [24, 22.5])
MODEL = hl.GaussianLattice(2, 0.2)
PATTERN = MODEL.sample(BOX, seed=1)
SMALL, TORUS = hl.Box([0, 0], [7, 6]), hl.Box([0, 0], [7, 6], periodic=True)
LABELS = np.where(np.arange(len(PATTERN)) % 3 == 0, "Na", "Cl")
MARKED = hl.Pattern(PATTERN.points, BOX, LABELS, 1 + PATTERN.points[:, 0] % 1 / 10, frame=3)
REPLICATES = [MODEL.sample(TORUS, seed=seed) for seed in range(3)]
# Smoothed noise, from a stream that NumPy promises to keep.
NOISE = np.random.RandomState(1).random_sample((48, 40))
GREY = NOISE + np.roll(NOISE, 1, 0) + np.roll(NOISE, 1, 1)
FIELD = hl.Field(GREY, 0.5, threshold=1.9)

MODELS = {
    "berry_extrema": hl.BerryExtrema(4),
    "fejer_lattice": hl.FejerLattice(2),
    "fractional_lattice": hl.FractionalLattice(2, 0.25),
    "gaussian_lattice": hl.GaussianLattice(2, 0.3, 2.5),
    "ginibre": hl.Ginibre(),
    "matched_lattice": hl.MatchedLattice(2, 3),
    "matern_cluster": hl.MaternCluster(2, 0.25, 4, 1),
    "matern_ii": hl.MaternII(2, 1, 0.4),
    "pareto_lattice": hl.ParetoLattice(2, 1.5, 0.1),
    "perturbed": hl.Poisson(2, 1).perturbed(0.1),
    "poisson": hl.Poisson(2, 1),
    "rsa": hl.RSA(2, 0.4),
    "stable_lattice": hl.StableLattice(2, 1, 0.1),
    "stealthy": hl.Stealthy(2, 0.2),
    "thinned": MODEL.thinned(0.9),
    "thomas": hl.Thomas(2, 0.25, 4, 0.5),
    "uniform_lattice": hl.UniformLattice(2, 1),
}


def arranged() -> dict[str, hl.Model]:
    """Returns the models that the second release added."""
    return {
        "hexagonal": hl.GaussianLattice(2, 0.1, lattice="hexagonal"),
        "multi_strauss": hl.MultiStrauss(2, 2, [0.3, 0.6], [0, 0.5]),
        "perturbed_fractional": MODEL.perturbed_fractional(0.25),
        "prescribed_spectrum": hl.PrescribedSpectrum(2, [0, 2], [0, 0.5]),
        "reconstruction": hl.fit(PATTERN, "reconstruction", seed=1).model,
    }


# Options stay at their defaults wherever that is quick, so that the results hold those too.
CALLS: dict[str, Callable[[], Any]] = {
    "models": lambda: MODELS,
    "samples": lambda: {
        name: model.sample(TORUS if name == "stealthy" else SMALL, seed=1) for name, model in MODELS.items()
    },
    "windows": lambda: [
        TORUS,
        hl.Ball([0, 0], 3),
        hl.Cylinder([0, 0, 0], 3, 4),
        hl.Polygon([[0, 0], [9, 0], [9, 9], [4, 5], [0, 9]], [[[1, 1], [2, 1], [1, 2]]]),
        hl.Mask(np.tri(5), 0.5, [1, 1]),
        hl.Cell([[2, 0], [1, 3]]),
    ],
    "pattern": lambda: PATTERN,
    "k_function": lambda: hl.k_function(PATTERN),
    "l_function": lambda: hl.l_function(PATTERN),
    "g_function": lambda: hl.g_function(PATTERN),
    "pair_correlation": lambda: hl.pair_correlation(PATTERN),
    "pair_correlation by fft": lambda: hl.pair_correlation(PATTERN.crop(SMALL), method="fft"),
    "number_variance": lambda: hl.number_variance(PATTERN),
    "fry": lambda: hl.fry(PATTERN.crop(SMALL)),
    "neighbor_angles": lambda: hl.neighbor_angles(PATTERN),
    "box_counts": lambda: hl.box_counts(PATTERN),
    "axis_counts": lambda: hl.axis_counts(PATTERN),
    "lambda_metric": lambda: hl.lambda_metric(PATTERN),
    "tau_metric": lambda: hl.tau_metric(PATTERN),
    "scattering_intensity": lambda: hl.scattering_intensity(PATTERN.crop(SMALL)),
    "structure_factor": lambda: hl.structure_factor(PATTERN.crop(SMALL)),
    "radial": lambda: hl.structure_factor(PATTERN).radial(),
    "bragg_peaks": lambda: MODEL.bragg_peaks(15),
    "wave": lambda: hl.BerryExtrema(1).wave(SMALL, seed=1),
    "fit": lambda: hl.fit(PATTERN, "gaussian", seed=1),
    "weighted fit": lambda: hl.fit(PATTERN, "gaussian", weighted=True, seed=1),
    "intervals": lambda: hl.fit(PATTERN, "gaussian", seed=1).intervals(seed=1),
    "envelope_test": lambda: hl.envelope_test(PATTERN, MODEL, seed=1),
    "hyperuniformity_test": lambda: hl.hyperuniformity_test(PATTERN),
    "hyperuniformity_exponent": lambda: hl.hyperuniformity_exponent(PATTERN),
    "power_study": lambda: hl.power_study(MODEL, BOX, 10, [1, 0.9], seed=1),
    "analyze": lambda: hl.analyze(PATTERN, seed=1, nsim=39),
    "arranged models": arranged,
    "arranged samples": lambda: {
        name: model.sample(SMALL if name in ("hexagonal", "perturbed_fractional") else TORUS, seed=1)
        for name, model in arranged().items()
    },
    "windows of format 2": lambda: [
        hl.Polygon([[0, 0], [4, 0], [0, 4]], pieces=[[[5, 5], [9, 5], [5, 9]]]),
        hl.Cell([[2, 0], [1, 3]], periodic=[True, False]),
    ],
    "marked pattern": lambda: MARKED,
    "k_function between labels": lambda: hl.k_function(MARKED, between=("Na", "Cl")),
    "weighted structure_factor": lambda: hl.structure_factor(MARKED.crop(SMALL)),
    "f_function": lambda: hl.f_function(PATTERN),
    "mean k_function": lambda: hl.k_function(REPLICATES),
    "mean radial": lambda: hl.structure_factor(REPLICATES).radial(),
    "hyperuniformity_verdict": lambda: hl.hyperuniformity_verdict(PATTERN),
    "likelihood fit": lambda: hl.fit(PATTERN, "gaussian", method="likelihood", seed=1),
    "test of a fit": lambda: hl.envelope_test(PATTERN, hl.fit(PATTERN, "gaussian", seed=1), nsim=19, seed=1),
    "compare_models": lambda: hl.compare_models(PATTERN, seed=1, families=["poisson", "gaussian"], nsim=8),
    "cells": lambda: hl.cells(REPLICATES[0]),
    "laguerre cells": lambda: hl.cells(REPLICATES[0], REPLICATES[0].points[:, 0] % 1 / 4),
    "bond_order": lambda: hl.bond_order(REPLICATES[0]),
    "lloyd": lambda: hl.lloyd(REPLICATES[0], 5),
    "fields": lambda: [FIELD, hl.Field(GREY, [1, 2], True), hl.Field(GREY, mask=NOISE > 0.01)],
    "centers": lambda: FIELD.centers(),
    "spectral_density": lambda: hl.spectral_density(FIELD),
    "two_point_function": lambda: hl.two_point_function(FIELD),
    "volume_fraction_variance": lambda: hl.volume_fraction_variance(FIELD),
    "analyze a field": lambda: hl.analyze(FIELD),
}

if __name__ == "__main__":
    with Path(sys.argv[1]).open("xb") as file:
        file.write(gzip.compress(pickle.dumps({name: call() for name, call in CALLS.items()}), mtime=0))
