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


def test_options_reach_the_verdict_and_the_exponent():
    p = hl.GaussianLattice(2, 0.25).sample(hl.Box([0, 0], [60, 60]), seed=1)
    graded = hl.Pattern(60 * (p.points / 60) ** [1.1, 1], p.window)
    v = hl.hyperuniformity_verdict(graded)
    assert (v.reason, v.about_trend.verdict) == ("trend", "consistent")
    assert hl.hyperuniformity_verdict(graded, stationary=True).about_trend is None
    assert hl.hyperuniformity_exponent(graded, trend=v.about_trend.trend).alpha == v.about_trend.alpha
    assert hl.hyperuniformity_verdict(p, kmin=0.5, kmax=1.5, direction=(0, 2)).k.min() >= 0.5
    assert hl.hyperuniformity_exponent([p, p], kmax=1).k.max() <= 1
    with pytest.raises(ValueError, match="length is not 0"):
        hl.hyperuniformity_verdict(p, direction=(0, 0))


def test_a_bound_crosses_as_infinity():
    v = hl.hyperuniformity_verdict(hl.GaussianLattice(2, 0).sample(hl.Box([0, 0], [40, 40]), seed=1))
    assert np.isnan(v.alpha) and v.alpha_interval[1] == np.inf and "at least" in repr(v)


def test_a_series_pools_the_samples_of_a_value():
    p, q, r = (hl.Poisson(2, 1).sample(hl.Box([0, 0], [40, 40]), seed=seed) for seed in range(3))
    series = hl.hyperuniformity_series({0.31: [q, r], 0.30: p})
    assert [v.n_samples for v in series.verdicts] == [1, 2]
    assert series.to_frame()["parameter"].tolist() == [0.30, 0.31]
    assert series == hl.hyperuniformity_series([p, q, r], [0.30, 0.31, 0.31])
    with pytest.raises(ValueError, match="give numbers"):
        hl.hyperuniformity_series({"cold": p})


def test_the_spreadability_of_a_field_is_that_of_its_transform():
    flags = np.random.default_rng(1).random((64, 64)) < 0.3
    k2 = (2 * np.pi) ** 2 * np.add.outer(np.fft.fftfreq(64) ** 2, np.fft.fftfreq(64) ** 2)
    power = abs(np.fft.fft2(flags - flags.mean())) ** 2 / flags.size**2 / flags.mean()
    times = [0.1, 1, 10]
    got = hl.spreadability(hl.Field(flags, periodic=True), times).value
    np.testing.assert_allclose(got, [(power * np.exp(-k2 * t)).sum() for t in times], rtol=0.01)
