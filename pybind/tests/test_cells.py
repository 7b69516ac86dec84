"""Cells, bond order and Lloyd's iteration, through Python."""

import json
import pickle

import hyperlat as hl
import numpy as np
import pytest
from scipy import spatial

CUBE = hl.Box([0, 0, 0], [9, 9, 9])


@pytest.mark.parametrize("window", [CUBE, hl.Ball([0, 0], 12)], ids=["cube", "disc"])
def test_interior_cells_are_those_of_qhull(window):
    p = hl.Poisson(window.dim, 1).sample(window, seed=1)
    c, theirs = hl.cells(p), spatial.Voronoi(p.points)
    assert c.n_interior == c.interior.sum() == (c.weight > 0).sum() > 100
    for i in np.flatnonzero(c.interior)[:60]:
        corners = theirs.vertices[theirs.regions[theirs.point_region[i]]]
        hull = spatial.ConvexHull(corners)
        expected = hull.volume, hull.area, spatial.distance.pdist(corners).max()
        assert (c.volume[i], c.surface[i], c.diameter[i]) == pytest.approx(expected, rel=1e-9)
        bonds = theirs.ridge_points[(theirs.ridge_points == i).any(axis=1)]
        assert sorted(c.neighbors[i]) == sorted(bonds[bonds != i])
    mean = np.average(c.surface[c.interior], weights=c.weight[c.interior])
    assert c.typical["surface"] == pytest.approx(mean)


@pytest.mark.parametrize("kind", [None, "johnson_mehl"])
def test_cells_are_plain_data_and_lead_to_centers(kind):
    p = hl.Poisson(2, 1).sample(hl.Box([0, 0], [8, 8], periodic=True), seed=1)
    c = hl.cells(p, np.linspace(0, 1.2, p.n), kind)
    assert c.kind == (kind or "laguerre") and len(c.neighbors) == p.n
    assert pickle.loads(pickle.dumps(c)) == c
    assert json.loads(json.dumps(c.to_dict()))["n_empty"] == c.empty.sum() > 0
    assert "mean area" in repr(c) and len(c.plot().figure.axes) >= 2 and len(c.to_frame()) == p.n
    with pytest.warns(hl.HyperlatWarning, match="empty"):
        centers = c.centers(weighted=True)
    np.testing.assert_array_equal(centers.points, c.centroid[~c.empty])
    assert centers.weights.sum() == pytest.approx(64) and centers.window == p.window


def test_bond_order_is_that_of_freud():
    freud = pytest.importorskip("freud")
    p = hl.GaussianLattice(3, 0.15).sample(hl.Box([-3] * 3, [3] * 3, periodic=True), seed=1)
    system = freud.Box.cube(6), p.points
    bonds = freud.locality.Voronoi().compute(system).nlist
    theirs = freud.order.Steinhardt(6, weighted=True).compute(system, bonds)
    ours = hl.bond_order(p, by_area=True)
    # freud has single precision.
    np.testing.assert_allclose(ours.local, theirs.particle_order, atol=1e-4)
    assert ours.value == pytest.approx(theirs.order, abs=1e-4)


def test_bond_order_of_a_square_lattice():
    p = hl.GaussianLattice(2, 1e-7).sample(hl.Box([0, 0], [8, 8], periodic=True), seed=1)
    fourfold, sixfold = (hl.bond_order(p, order, by_area=True) for order in (4, 6))
    assert isinstance(fourfold, hl.BondOrder) and pickle.loads(pickle.dumps(fourfold)) == fourfold
    assert (fourfold.value, sixfold.value) == pytest.approx((1, 0), abs=1e-5)


def test_a_step_of_lloyd_goes_to_the_centroids():
    p = hl.Poisson(3, 1).sample(CUBE, seed=1)
    c = hl.cells(p)
    assert isinstance(c, hl.Cells)
    np.testing.assert_allclose(hl.lloyd(p, 1).points, c.centroid, atol=1e-12)


def test_cell_volumes_tell_a_lattice_from_random_points(pattern):
    true = hl.envelope_test(pattern, hl.GaussianLattice(2, 0.2), "V", 39, seed=1)
    false = hl.envelope_test(pattern, hl.Poisson(2, 1), "cell_volume", 39, seed=1)
    assert false.reject and not true.reject and true.statistic == "V"


def test_bad_radii(pattern):
    with pytest.raises(ValueError, match=f"3 radii for {pattern.n} points"):
        hl.cells(pattern, [1, 2, 3], "laguerre")
    with pytest.raises(ValueError, match="a list of numbers"):
        hl.cells(pattern, pattern.points, "laguerre")
