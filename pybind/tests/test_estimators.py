import hyperlat as hl
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import cKDTree

R = np.linspace(0.25, 4, 16)


def differences(p):
    i, j = np.nonzero(~np.eye(p.n, dtype=bool))
    return p.points[i] - p.points[j]


def test_k_and_l_match_a_direct_sum(uniform):
    delta = differences(uniform)
    weights = 400**2 / (400 * 399) / np.prod([25, 16] - np.abs(delta), axis=1)
    k = np.array([weights[np.hypot(*delta.T) <= r].sum() for r in R])
    assert_allclose(hl.k_function(uniform, R).value, k, rtol=1e-12)
    assert_allclose(hl.l_function(uniform, list(R)).value, np.sqrt(k / np.pi), rtol=1e-12)


def test_torus_matches_scipy(uniform):
    torus = hl.Pattern(uniform.points, hl.Box([0, 0], [25, 16], periodic=True))
    tree = cKDTree(torus.points, boxsize=[25, 16])
    assert_allclose(hl.k_function(torus, R).value, (tree.count_neighbors(tree, R) - 400) / 399)
    distance, neighbor = (x[:, 1] for x in tree.query(torus.points, 2))
    assert_allclose(hl.g_function(torus, R).value, (distance <= R[:, None]).mean(axis=1))
    dx, dy = ((torus.points[neighbor] - torus.points + [12.5, 8]) % [25, 16] - [12.5, 8]).T
    angles = hl.neighbor_angles(torus).planes[0]["angles"]
    assert_allclose(np.sort(angles), np.sort(np.arctan2(dy, dx) % (2 * np.pi)))


def test_pair_correlation_matches_a_direct_sum(uniform):
    u = (np.hypot(*differences(uniform).T) - R[:, None]) / 0.2
    covariance = 400 - 2 * 41 * R / np.pi + R**2 / np.pi
    g = (0.75 / 0.2 * np.clip(1 - u**2, 0, None)).sum(axis=1) / (399 / 400 * 2 * np.pi * R * covariance)
    assert_allclose(hl.pair_correlation(uniform, R, bandwidth=0.2).value, g, rtol=1e-9)


def test_fft_estimators_see_a_lattices_peaks():
    sites = np.indices((32, 16)).reshape(2, -1).T * [1, 2] + 0.3
    p = hl.Pattern(sites, hl.Box([0, 0], [32, 32], periodic=True))
    g = hl.pair_correlation(p, np.linspace(0.5, 1.5, 11), method="fft", voxel=0.125)
    assert g.r[g.value.argmax()] == pytest.approx(1) and g.image.ndim == 2
    s = hl.structure_factor(p, kmax=4, method="fft")
    assert_allclose(np.abs(s.k[s.value.argmax()]), [0, np.pi], atol=np.abs(s.steps).max())


def test_fft_structure_factor_warns_of_small_values(pattern, uniform):
    with pytest.warns(hl.HyperlatWarning, match="multitaper"):
        hl.structure_factor(pattern, method="fft")
    assert not hl.structure_factor(uniform, method="fft").warnings


def test_order_metrics_match_closed_forms():
    # Klatt, Kim and Torquato: at a = 1 on the line, Lambda is 1/3 and tau is 2/3.
    torus = hl.Box([0], [2000], periodic=True)
    samples = [hl.UniformLattice(1, 1).sample(torus, 1, replicate=i) for i in range(20)]
    for metric, want in [(hl.lambda_metric, 1 / 3), (lambda p: hl.tau_metric(p, 2, bin=0.02), 2 / 3)]:
        values = [metric(p).value for p in samples]
        assert abs(np.mean(values) - want) < 4.5 * np.std(values, ddof=1) / np.sqrt(20)


def test_counts_match_numpy(uniform):
    boxes = hl.box_counts(uniform, 3, gap=1)
    offsets = uniform.points - boxes.lower[:, None]
    assert_array_equal(boxes.counts, ((offsets >= 0) & (offsets < 3)).all(axis=2).sum(axis=1))
    along_y = hl.axis_counts(uniform, bins=8).axes[1]
    assert_array_equal(along_y["counts"], np.histogram(uniform.points[:, 1], 8, (0, 16))[0])
    assert len(hl.fry(uniform, rmax=2).slabs[0]["x"]) == (np.hypot(*differences(uniform).T) <= 2).sum()


def test_number_variance_of_the_integers():
    # A length 2r with the fractional part f has the variance f(1 - f).
    p = hl.Pattern(np.arange(101), hl.Box([0], [101], periodic=True))
    assert_allclose(hl.number_variance(p, [1.25, 2, 2.1]).value, [0.25, 0, 0.16], atol=4.5 * 0.5 / 2**7)
    assert_allclose(hl.number_variance(p, [10.25, 20.1]).value, [0.25, 0.16], atol=4.5 * 0.5 / 2**7)


def test_scattering_intensity_matches_a_direct_sum(uniform):
    def direct(k):
        return np.abs(np.exp(-1j * k @ uniform.points.T).sum(axis=1)) ** 2 / 400

    spectrum = hl.scattering_intensity(uniform, 3)
    assert_allclose(spectrum.value, direct(spectrum.k), atol=1e-6)
    shell = np.hypot(*spectrum.k.T) > 2
    assert_allclose(spectrum.radial(edges=[0, 2, 3]).value[1], spectrum.value[shell].mean())
    k = np.random.default_rng(1).normal(size=(7, 2))
    assert_allclose(hl.scattering_intensity(uniform, k=k).value, direct(k), atol=1e-6)


@pytest.mark.parametrize("method", ["multitaper", "tapered"])
def test_structure_factor_matches_the_model(pattern, method):
    means = hl.structure_factor(pattern, kmax=5, method=method).radial(edges=np.arange(1, 5.1, 0.25))
    assert np.all(np.abs(means.value - (1 - np.exp(-((0.2 * means.k) ** 2)))) < 4.5 * means.stderr)
