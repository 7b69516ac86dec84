import hyperlat as hl
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from scipy.spatial import cKDTree

K = np.array([0.3, 1, 2.5])
TORUS = hl.Box([0, 0], [16, 16], periodic=True)


def test_gaussian_k_is_a_sum_of_noncentral_chi_squared():
    squares = (np.indices((21, 21)).reshape(2, -1).T - 10) ** 2 @ [1, 1]
    squares = squares[squares > 0]
    kappa = 2 * 0.32**2 * (1 - np.exp(-(squares**0.75) / 2.5))
    want = stats.ncx2.cdf(K[:, None] ** 2 / kappa, 2, squares / kappa).sum(axis=1)
    assert_allclose(hl.GaussianLattice(2, 0.32, 2.5, 1.5).k_function(K), want, rtol=1e-8)
    assert_allclose(hl.GaussianLattice(2, 0.32, 2.5, 1.5, intensity=4).k_function(K / 2), want / 4, rtol=1e-8)


@pytest.mark.parametrize(
    ("model", "want"),
    [
        (hl.GaussianLattice(3, 0.3), 1 - np.exp(-((0.3 * K) ** 2))),
        (hl.UniformLattice(1, 1.2), 1 - np.sinc(0.6 * K / np.pi) ** 2),
        (hl.StableLattice(2, 1.5, 0.2), 1 - np.exp(-2 * (0.2 * K) ** 1.5)),
        (hl.FejerLattice(1), 1 - np.clip(1 - K, 0, 1) ** 2),
        (hl.FractionalLattice(1, 0.5), np.sinh(K**2 / 2) / (np.cosh(K**2 / 2) - np.cos(K))),
        (hl.Poisson(2, 5), np.ones(3)),
        (hl.Thomas(2, 0.2, 5, 0.4), 1 + 5 * np.exp(-((0.4 * K) ** 2))),
        (hl.MaternCluster(2, 0.2, 5, 1), 1 + 5 * (2 * special.j1(K) / K) ** 2),
        (hl.Ginibre(), 1 - np.exp(-(K**2) / (4 * np.pi))),
        (hl.GaussianLattice(2, 0).thinned(0.9), np.full(3, 0.1)),
        (hl.Thomas(2, 0.2, 5, 0.3).perturbed(0.4), 1 + 5 * np.exp(-((0.5 * K) ** 2))),
    ],
    ids=repr,
)
def test_structure_factors_in_closed_form(model, want):
    assert_allclose(model.structure_factor(K), want, rtol=1e-7)


def test_theory_keeps_the_shape_of_its_argument():
    model = hl.GaussianLattice(2, covariance=[[0.04, 0], [0, 0.09]])
    k = np.random.default_rng(1).normal(size=(4, 5, 2))
    assert_allclose(model.structure_factor(k), 1 - np.exp(-(k**2) @ [0.04, 0.09]))
    assert hl.Poisson(2, 1).k_function(2) == pytest.approx(4 * np.pi)
    assert hl.Poisson(2, 3).number_variance(np.ones((2, 3))) == pytest.approx(np.full((2, 3), 3 * np.pi))
    assert_allclose(hl.Ginibre().pair_correlation(K), 1 - np.exp(-np.pi * K**2))


def test_cloaking():
    # Klatt, Kim and Torquato: equation 12, the value of tau, and the weights of equation 6.
    assert hl.UniformLattice(1, 1.5).lambda_metric() == pytest.approx(0.5 + 0.5**4 / (6 * 1.5**2), abs=1e-6)
    assert hl.UniformLattice(2, 2).tau_metric() == pytest.approx(1 / 9)
    assert hl.UniformLattice(2, 1.5).tau_metric() == np.inf
    peaks = hl.UniformLattice(2, 1.2).bragg_peaks(10)
    assert_allclose(peaks.weight, np.prod(np.sinc(0.6 * peaks.k / np.pi) ** 2, axis=1))
    assert len(peaks.k) == 8 and hl.FejerLattice(2).is_cloaked()
    assert hl.UniformLattice(1, 1).n_point_correlation([[0], [0.25], [5]]) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("model", "distance"),
    [(hl.MaternII(2, 0.9, 0.5), 0.5), (hl.RSA(2, 0.4), 2 * np.sqrt(0.4 / np.pi))],
    ids=repr,
)
def test_hard_cores(model, distance):
    points = model.sample(TORUS, seed=1).points % 16
    assert distance <= cKDTree(points, boxsize=16).query(points, 2)[0][:, 1].min() < 1.1 * distance


@pytest.mark.parametrize(
    "model",
    [hl.MatchedLattice(2, 3), hl.ParetoLattice(2, 1, 0.2), hl.BerryExtrema(4), hl.Ginibre()],
    ids=repr,
)
def test_mean_count(model):
    counts = [model.sample(hl.Ball([3, 4], 4), seed=1, replicate=i).n for i in range(40)]
    assert abs(np.mean(counts) - model.intensity * 16 * np.pi) < 4.5 * stats.sem(counts)


def test_stealthy_modes_vanish():
    points = hl.Stealthy(2, 0.2).sample(TORUS, seed=1).points
    assert np.abs(np.exp(2j * np.pi / 16 * points @ [[1, 2, 3], [0, 5, -4]]).sum(axis=0)).max() < 1e-6


def test_berrys_wave_solves_helmholtz():
    wave = hl.BerryExtrema(2).wave(hl.Box([0, 0], [5, 3]), seed=1, spacing=0.02).value
    laplacian = (np.diff(wave, 2, axis=0)[:, 1:-1] + np.diff(wave, 2, axis=1)[1:-1]) / 0.02**2
    assert_allclose(laplacian, -4 * wave[1:-1, 1:-1], atol=2**4 * 0.02**2)


def test_seeds():
    model = hl.GaussianLattice(2, 0.3, 2)
    drawn = model.sample(TORUS)
    assert drawn == model.sample(TORUS, seed=drawn.seed, threads=1)
    assert drawn != model.sample(TORUS, seed=drawn.seed, replicate=1)
    assert model.sample(TORUS, seed=2**64 - 1).seed == 2**64 - 1


def test_missing_theory_is_an_error():
    with pytest.raises(ValueError, match="match"):
        hl.MatchedLattice(2, 3).k_function([1])


def test_the_gaussian_determinantal_process_has_its_closed_form():
    r = np.array([0.1, 0.4, 1])
    got = hl.Determinantal(2, scale=0.5).pair_correlation(r)
    np.testing.assert_allclose(got, 1 - np.exp(-2 * r**2 / 0.25), rtol=1e-6)
