import json

import hyperlat as hl
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special


def test_fit_minimises_the_contrast(pattern):
    fitted = hl.fit(pattern, "gaussian")

    def contrast(sigma):
        k = hl.GaussianLattice(2, sigma, intensity=pattern.intensity).k_function(fitted.r)
        return integrate.trapezoid((k**0.25 - fitted.observed**0.25) ** 2, fitted.r) * pattern.intensity

    best = optimize.minimize_scalar(contrast, bounds=(0.1, 0.4), options={"xatol": 1e-7})
    assert fitted.params == pytest.approx({"sigma": best.x}, abs=1e-4)
    assert fitted.contrast == pytest.approx(best.fun, rel=1e-5)
    assert fitted.model.sigma == fitted.params["sigma"]


def test_intervals_surround_the_estimate(pattern):
    intervals = hl.fit(pattern, "gaussian", weighted=True, nsim=39, seed=1).intervals(nsim=99, seed=1)
    assert list(intervals) == ["sigma"]
    assert intervals["sigma"][0] < intervals.params["sigma"] < intervals["sigma"][1]
    assert abs(intervals.params["sigma"] - 0.2) < 4.5 * intervals.stderr["sigma"]


def test_studentised_envelope_matches_numpy():
    curves = np.random.default_rng(1).normal(size=(200, 9))
    measure = np.abs((curves - curves.mean(axis=0)) / curves.std(axis=0, ddof=1)).max(axis=1)
    assert hl.global_envelope(curves[0], curves[1:], "st").pvalue == pytest.approx(
        (measure >= measure[0]).mean()
    )


def test_envelope_test_simulates_the_model(pattern):
    model, r = hl.GaussianLattice(2, 0.2), np.linspace(0.4, 2, 9)
    test = hl.envelope_test(pattern, model, "K", nsim=39, seed=5, r=r)
    assert_allclose(test.observed, hl.k_function(pattern, r).value)
    curves = [hl.k_function(model.sample(pattern.window, 1, replicate=i), r).value for i in range(40)]
    error = np.std(curves, axis=0, ddof=1) * np.sqrt(2 / 40)
    assert np.all(np.abs(test.central - np.mean(curves, axis=0)) < 4.5 * error)


def test_likelihood_ratio_matches_scipy():
    p = hl.GaussianLattice(2, 0.2).thinned(0.99).sample(hl.Box([0, 0], [50, 50], True), seed=1)
    k = 2 * np.pi / 50 * np.array([(a, b) for a in range(7) for b in range(-6, 7) if (a, b) > (0, 0)])
    k = k[np.hypot(*k.T) < 0.75]
    x, kappa = np.abs(np.exp(1j * k @ p.points.T).sum(axis=1)) ** 2 / p.n, (k**2).sum(axis=1)

    def deviance(s, t):
        return 2 * np.sum(np.log(s + t * kappa) + x / (s + t * kappa))

    best = optimize.minimize(lambda v: deviance(*np.exp(v)), [-4, -3], method="Nelder-Mead", tol=1e-10)
    test = hl.hyperuniformity_test(p, kmax=0.75, null="published")
    assert test.n_modes == len(k) == 54
    assert test.statistic == pytest.approx(deviance(0, np.mean(x / kappa)) - best.fun)
    assert_allclose([test.s, test.t], np.exp(best.x), rtol=1e-4)
    assert test.pvalue == pytest.approx(0.4415 * special.chdtrc(0.94, test.statistic), rel=1e-6)
    mirrored = hl.Pattern(50 - p.points, p.window)  # It has the same intensities.
    assert hl.hyperuniformity_test([p, mirrored], kmax=0.75).statistic == pytest.approx(2 * test.statistic)


def test_exponent_is_a_slope(pattern):
    result = hl.hyperuniformity_exponent(pattern, scales=np.linspace(0.5, 1, 6))
    slope = np.polyfit(result.scales, np.log(result.energy), 1)[0] / np.log(20 * np.sqrt(pattern.intensity))
    assert result.alpha == pytest.approx(2 - slope)
    assert result.interval[0] < result.interval[1]


def test_exponent_warns_where_a_small_window_hides_it():
    p = hl.GaussianLattice(3, 0.32, 2.5).sample(hl.Box([0, 0, 0], [17, 17, 17]), seed=1)
    result = hl.hyperuniformity_exponent(p)
    assert result.interval[1] < 2 and any("still be flat" in warning for warning in result.warnings)


def test_power_study_matches_table_1():
    # Klatt, Last and Henze, Table 1 at L = 50.
    want = np.array([0.05, 0.34, 0.97])
    study = hl.power_study(
        hl.MatchedLattice(2, 3), hl.Box([0, 0], [50, 50], True), 400, [1, 0.999, 0.99], seed=1
    )
    assert np.all(np.abs(study.rate - want) < 4.5 * np.sqrt(want * (1 - want) / 400))


def test_analyze(pattern, tmp_path):
    report = hl.analyze(pattern, seed=1, nsim=39)
    data = json.loads(json.dumps(report.to_dict(), allow_nan=False))
    assert data["format"] == 1 and data["pattern"]["n"] == pattern.n
    assert data["fits"][0]["params"] == hl.fit(pattern, "gaussian").params
    assert data["hyperuniformity"]["statistic"] == hl.hyperuniformity_test(pattern).statistic
    report.save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text().count("<svg") > 5
