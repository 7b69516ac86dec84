"""Fits of each kind, their tests, and the comparison of models."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import hyperlat as hl
import numpy as np
import pytest


@pytest.fixture(scope="module")
def small():
    return hl.GaussianLattice(2, 0.15).sample(hl.Box([0, 0], [15.4, 15.4]), seed=1)


def test_a_fit_is_refitted_and_its_bare_model_is_warned_of(small):
    fit = hl.fit(small, "gaussian", method="likelihood")
    test = hl.envelope_test(small, pickle.loads(pickle.dumps(fit)), nsim=39, seed=1)
    assert test.refitted and test.model == fit.model and not test.warnings
    with ThreadPoolExecutor(2) as pool:
        assert hl.envelope_test(small, fit, nsim=39, seed=1, executor=pool) == test
    with pytest.warns(UserWarning, match="looks fitted"):
        assert not hl.envelope_test(small, fit.model, nsim=19, seed=1).refitted


def test_pixels_are_found_in_single_precision(small):
    double = hl.Pattern(np.clip(np.round(small.points, 1), 0, 15.3), small.window)
    single = hl.Pattern(double.points.astype(np.float32), small.window)
    a, b = (hl.envelope_test(p, hl.GaussianLattice(2, 0.15), nsim=19, seed=1) for p in (double, single))
    assert list(b.grid_step) == [0.1, 0.1] and "grid" in b.note
    np.testing.assert_allclose(a.observed, b.observed, rtol=1e-12)


def test_a_compared_fit_is_a_fit(small):
    comparison = hl.compare_models(small, seed=1, families=["poisson", "gaussian"], nsim=8)
    best = comparison.best
    assert isinstance(comparison, hl.Comparison) and isinstance(best, hl.ComparedFit)
    assert [fit.family for fit in comparison.fits] == ["gaussian", "poisson"] and best == comparison.fits[0]
    assert best.hyperuniform and set(best.errors) == set("LGFS")
    assert set(best.intervals(nsim=19, seed=1)) == {"sigma", "spacing"}
    assert hl.envelope_test(small, best, "G", nsim=19, seed=1).refitted
    assert "gaussian" in repr(pickle.loads(pickle.dumps(comparison))) and "score" in repr(best)
    with pytest.raises(ValueError, match="strauss"):
        hl.compare_models(small, families=["strauss"])
