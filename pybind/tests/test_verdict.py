import pickle
from concurrent.futures import ThreadPoolExecutor

import hyperlat as hl
import numpy as np
import pytest

BOX = hl.Box([0, 0], [40, 40])
MODEL = hl.GaussianLattice(2, 0.2)


def test_a_verdict_has_its_fields_and_stores_itself(pattern):
    v = hl.hyperuniformity_verdict(pattern)
    assert isinstance(v, hl.Verdict) and v.verdict == "consistent" and v.points_needed == 0
    assert list(v.exponents) == [2, 1, 0.5] and v.pvalues.shape == (3,)
    assert v.wavelength == pytest.approx(2 * 40 / 5**0.5)
    assert v.h_interval == pytest.approx(v.s_interval / v.peak)
    assert v.alpha == hl.hyperuniformity_exponent(pattern, method="whittle").alpha
    assert pickle.loads(pickle.dumps(v)) == v and v.explanation in repr(v)
    assert v.plot().get_xscale() == "log"


def test_any_iterable_of_samples_is_pooled():
    v = hl.hyperuniformity_verdict(MODEL.sample(BOX, seed=seed) for seed in range(3))
    assert (v.n_samples, v.effective_samples) == (3, 3)
    copies = hl.hyperuniformity_verdict([MODEL.sample(BOX, seed=1)] * 3)
    assert copies.effective_samples == pytest.approx(1)


def test_a_blob_is_not_stationary():
    blob = hl.Pattern(np.random.default_rng(1).normal(30, 1, (3600, 2)), hl.Box([0, 0], [60, 60]))
    assert hl.hyperuniformity_verdict(blob).verdict == "not_stationary"
    with pytest.warns(hl.HyperlatWarning, match="mostly empty"):
        assert hl.axis_counts(blob).trend


def test_a_study_of_the_verdict_is_the_same_on_an_executor():
    study = hl.power_study(MODEL, BOX, 20, [1, 0.5], seed=1, method="verdict")
    assert sum(study.verdicts.values()) == pytest.approx([1, 1]) and study.alpha.shape == (20, 2)
    with ThreadPoolExecutor(2) as pool:
        assert hl.power_study(MODEL, BOX, 20, [1, 0.5], 1, pool, method="verdict") == study
    assert "consistent" in repr(study)
