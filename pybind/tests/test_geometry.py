import hyperlat as hl
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

SQUARE = hl.Box([0, 0], [10, 10])
POINTS = np.array([[1, 2], [3, 4], [5, 9], [8, 1]])


def test_volumes_and_set_covariances():
    hull = ConvexHull(np.random.default_rng(1).random((30, 2)))
    assert_allclose(hl.Polygon(hull.points[hull.vertices]).volume, hull.volume)
    assert_allclose(hl.Cylinder([0, 0, 0], 2, 3).volume, 12 * np.pi)
    basis = np.array([[3, 0, 0], [1, 4, 0], [1, 1, 5]])
    assert_allclose(hl.Cell(basis).volume, np.linalg.det(basis))
    assert_allclose(hl.Ball([0, 0, 0], 1).set_covariance([[1, 0, 0]]), [5 * np.pi / 12])
    assert_allclose(hl.Box([0, 0], [4, 5], [False, True]).set_covariance([[1, 2]]), [15])
    assert hl.Box([0, 0], [4, 5], True).max_radius == 2


def test_mask_is_indexed_by_x_first():
    array = np.zeros((5, 4), order="F")
    array[3, 1] = 2
    mask = hl.Mask(array, [1, 10], [100, 0])
    assert_array_equal(mask.contains([[103.5, 15], [101.5, 35]]), [True, False])
    assert_array_equal(mask.array, array != 0)


def test_windows_return_their_arguments():
    ring, hole = [[0, 0], [9, 0], [9, 9], [5, 7], [4, 8], [0, 9]], [[1, 1], [2, 1], [1, 2]]
    polygon = hl.Polygon(ring, [hole])
    assert sorted(polygon.vertices.tolist()) == sorted(ring)
    assert sorted(polygon.holes[0].tolist()) == sorted(hole)
    assert_array_equal(hl.Box([0, 0], [1, 2], True).periodic, [True, True])
    assert isinstance(polygon, hl.Window) and polygon.dim == 2


@pytest.mark.parametrize(
    "points",
    [
        POINTS.tolist(),
        [tuple(row) for row in POINTS],
        POINTS.astype(np.uint8),
        POINTS.astype(np.float32),
        POINTS.astype(">f8"),
        POINTS.astype(object),
        np.asfortranarray(POINTS, dtype=float),
        np.repeat(POINTS, 2, axis=1).astype(float)[:, ::2],
        np.frombuffer(b"\0" + POINTS.astype(float).tobytes(), offset=1).reshape(4, 2),
        np.ma.array(POINTS),
        pd.DataFrame(POINTS, columns=["x", "y"]),
        pd.DataFrame(POINTS, dtype="Int64"),
    ],
)
def test_any_array_like(points):
    p = hl.Pattern(points, SQUARE)
    assert_array_equal(p.points, POINTS)
    assert (len(p), p.dim, p.intensity, p.window) == (4, 2, 0.04, SQUARE)


@pytest.mark.parametrize("n", [4, 200_000])
def test_pattern_is_a_frozen_copy(n):
    points = np.random.default_rng(1).random((n, 2))
    p = hl.Pattern(points, SQUARE)
    first = points[0].copy()
    points[:] = -1
    assert_array_equal(p.points[0], first)
    with pytest.raises(ValueError, match="read-only"):
        p.points[0] = 0


def test_missing_window_warns_at_the_callers_line():
    with pytest.warns(hl.HyperlatWarning, match="bounding box") as caught:
        p = hl.Pattern(POINTS)
    assert caught[0].filename == __file__
    assert_allclose(p.window.lower, [1 - 7 / 3, 1 - 8 / 3])


def test_crop_thin_and_rescale(uniform):
    inside = np.hypot(*(uniform.points - 8).T) <= 5
    assert_array_equal(uniform.crop(hl.Ball([8, 8], 5)).points, uniform.points[inside])
    assert_allclose(uniform.rescale(2).intensity, uniform.intensity / 4)
    assert abs(uniform.thin(0.25, seed=1).n - 100) < 4.5 * np.sqrt(400 * 0.25 * 0.75)
    drawn = uniform.thin(0.5)
    assert drawn == uniform.thin(0.5, seed=drawn.seed)


def test_fractional_perturbation_has_brownian_steps():
    line = hl.Pattern(np.arange(1000), hl.Box([0], [1000]))
    steps = np.diff(line.perturb_fractional(0.5, seed=1).points[:, 0]) - 1
    assert abs(steps.var() - 1) < 4.5 * np.sqrt(2 / 999)


@pytest.mark.parametrize("name", ["p.csv", "p.txt.gz", "µ.tsv"])
def test_files_read_back_exactly(uniform, tmp_path, name):
    uniform.write(tmp_path / name, comments=["simulated"])
    assert hl.read(tmp_path / name) == uniform


def test_files_of_numpy_and_pandas(uniform, tmp_path):
    uniform.write(tmp_path / "p.npy")
    assert_array_equal(np.load(tmp_path / "p.npy"), uniform.points)
    pd.DataFrame(uniform.points, columns=["1", "0"]).to_csv(tmp_path / "p.csv")
    assert hl.read(tmp_path / "p.csv", uniform.window, columns=[1, 2]) == uniform
    assert hl.read(tmp_path / "p.csv", uniform.window, columns=["1", "0"]) == uniform
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        hl.read(tmp_path / "absent.csv")


def test_a_mask_is_read_as_it_is_made(tmp_path):
    np.save(tmp_path / "mask.npy", np.tri(5))
    assert hl.read_mask(tmp_path / "mask.npy", 0.5, origin=[1, 2]) == hl.Mask(np.tri(5), 0.5, [1, 2])
