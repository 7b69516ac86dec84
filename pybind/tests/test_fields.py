"""Fields, against direct sums in NumPy and against scipy.ndimage."""

import json
import pickle

import hyperlat as hl
import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

pytestmark = pytest.mark.filterwarnings("ignore::hyperlat.HyperlatWarning")

SPACING = np.array([1.0, 0.5, 0.7])


def sample(shape, periodic=False, masked=False):
    """Returns a simulated grey field, its values less their mean, and its mask."""
    random = np.random.default_rng(1)
    values = ndimage.gaussian_filter(random.random(shape), 1)
    mask = random.random(shape) > (0.02 if masked else -1)
    x = hl.Field(np.ma.array(values, mask=~mask), SPACING[: len(shape)], periodic)
    return x, np.where(mask, values - values[mask].mean(), 0), mask


CASES = [
    ((41,), False, False),
    ((12, 17), True, False),
    ((14, 15), False, True),
    ((9, 12, 11), [1, 0, 1], False),
]
each_case = pytest.mark.parametrize("shape, periodic, masked", CASES)


@each_case
def test_spectral_density(shape, periodic, masked):
    x, centred, mask = sample(shape, np.array(periodic, bool), masked)
    s = hl.spectral_density(x, vectors=True)
    assert isinstance(s, hl.SpectralDensity)
    modes = np.rint(s.vectors * x.shape * x.spacing / (2 * np.pi)).astype(int)
    power = np.abs(np.fft.fftn(centred)) ** 2 * x.spacing.prod() / mask.sum()
    np.testing.assert_allclose(s.vector_value, power[tuple(modes.T)], rtol=1e-8)
    np.testing.assert_allclose(s.value @ s.count, s.vector_value.sum())


@each_case
def test_two_point_function(shape, periodic, masked):
    x, centred, mask = sample(shape, np.array(periodic, bool), masked)
    places = np.argwhere(mask)
    lags = np.abs(places[:, None] - places)
    lags = np.where(x.periodic, np.minimum(lags, x.shape - lags), lags)
    distance, product = np.linalg.norm(lags * x.spacing, axis=2), np.outer(centred[mask], centred[mask])
    t = hl.two_point_function(x)
    assert isinstance(t, hl.TwoPointFunction)
    for shell in range(4):
        pairs = np.floor(distance / x.spacing.min() + 0.5) == shell
        np.testing.assert_allclose(t.r[shell], distance[pairs].mean())
        np.testing.assert_allclose(t.covariance[shell], product[pairs].mean())
    along_x = (lags[..., 0] == 2) & (lags.sum(axis=2) == 2)
    np.testing.assert_allclose(hl.two_point_function(x, [2]).along[0, 0], product[along_x].mean() + x.mean**2)


@each_case
def test_volume_fraction_variance(shape, periodic, masked):
    x, centred, mask = sample(shape, np.array(periodic, bool), masked)
    ball = (
        sum(axis**2 for axis in np.meshgrid(*(a * np.arange(-3, 4) for a in x.spacing), indexing="ij")) <= 2.3
    )
    observed = np.pad(mask, [(0, 0) if wraps else (0, 3) for wraps in x.periodic])
    values = np.pad(centred, [(0, 0) if wraps else (0, 3) for wraps in x.periodic])
    fits = ndimage.minimum_filter(observed, footprint=ball, mode="wrap")
    means = ndimage.correlate(values, ball / ball.sum(), mode="wrap")[fits]
    v = hl.volume_fraction_variance(x, [2.3**0.5])
    assert isinstance(v, hl.FractionVariance) and v.balls[0] == len(means)
    np.testing.assert_allclose([v.value[0], v.volume[0]], [np.mean(means**2), ball.sum() * x.spacing.prod()])


@pytest.mark.parametrize("shape", [(300,), (40, 50), (14, 15, 16)])
@pytest.mark.parametrize("connectivity", ["faces", "corners"])
def test_centers(shape, connectivity):
    phase, dim = np.random.default_rng(2).random(shape) < 0.3 / len(shape), len(shape)
    structure = ndimage.generate_binary_structure(dim, 1 if connectivity == "faces" else dim)
    labels, n = ndimage.label(phase, structure)
    centres = (np.array(ndimage.center_of_mass(phase, labels, range(1, n + 1))) + 0.5) * SPACING[:dim] + 3
    rim = np.pad(np.zeros(np.subtract(shape, 2), bool), 1, constant_values=True)
    for array in (phase, labels):
        p = hl.Field(array, SPACING[:dim], origin=3).centers(connectivity=connectivity)
        np.testing.assert_allclose(p.points, centres)
        np.testing.assert_allclose(p.weights, np.bincount(labels.ravel())[1:] * SPACING[:dim].prod())
        assert np.array_equal(p.labels == "edge", np.isin(range(1, n + 1), labels[rim]))


def test_a_field_is_its_own_copy_and_pickles():
    for array in (np.random.default_rng(1).random((600, 300)), np.tri(1100, dtype=bool)):
        x, before = hl.Field(array), array.copy()
        array[:] = 0
        assert np.array_equal(x.array, before) and not x.array.flags.writeable
        assert pickle.loads(pickle.dumps(x)) == x
    assert hl.Field(np.tri(3, dtype=np.uint8) * 255).mean == 2 / 3
    assert hl.Field(np.tri(3) * 2 - 1).array.min() == -1


def test_read_field(tmp_path):
    grey = np.random.default_rng(1).integers(256, size=(3, 7, 5), dtype=np.uint8)
    first, *others = map(Image.fromarray, grey)
    first.save(tmp_path / "stack.tif", save_all=True, append_images=others)
    np.testing.assert_array_equal(hl.read_field(tmp_path / "stack.tif").array, grey)
    pores = hl.read_field(tmp_path / "stack.tif", threshold=99.5, below=True)
    np.testing.assert_array_equal(pores.array, grey < 99.5)


def test_verdict_exponent_and_report(pattern, tmp_path):
    counts = np.histogram2d(*pattern.points.T, bins=160, range=[[0, 40]] * 2)[0]
    x = hl.Field(counts, 0.25)
    verdict = hl.hyperuniformity_verdict(x)
    assert verdict.verdict == "consistent" and verdict.voxels == 160**2
    assert hl.hyperuniformity_exponent(x).alpha == verdict.alpha
    assert hl.hyperuniformity_verdict(iter([x, hl.Field(counts.T, 0.25)])).n_samples == 2
    report = hl.analyze(x, name="dots")
    assert isinstance(report, hl.FieldReport)
    assert report.verdict == verdict and report.spectral_density == hl.spectral_density(x)
    report.save(tmp_path / "report.html")
    assert "Two-point function" in (tmp_path / "report.html").read_text()
    assert json.loads(json.dumps(report.to_dict()))["field"]["shape"] == [160, 160]
    assert "<svg" in x._repr_html_() and list(report.two_point_function.to_frame())[-1] == "along_y"


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda x, p: hl.Field(np.zeros((20, 30, 3))), "colour image"),
        (lambda x, p: hl.Field(np.ones((5, 5), bool)), "constant"),
        (lambda x, p: hl.Field("scan.tif"), "read_field"),
        (lambda x, p: hl.Field(np.tri(3, 4), mask=np.tri(4, 3)), "the mask has the shape"),
        (lambda x, p: hl.spectral_density(np.tri(3)), "hl.Field"),
        (lambda x, p: hl.spectral_density(p), "must be a field"),
        (lambda x, p: hl.k_function(x), "centers"),
        (lambda x, p: hl.hyperuniformity_verdict([x, p]), "fields or patterns"),
        (lambda x, p: hl.hyperuniformity_exponent(x, method="hermite"), "whittle"),
        (lambda x, p: hl.analyze(x, nsim=99), "nsim is not an option"),
    ],
)
def test_bad_input(call, words, pattern):
    with pytest.raises(ValueError, match=words):
        call(hl.Field(np.tri(5)), pattern)
