"""Directions and trends: cones, inhomogeneous estimates and graded models, and figures that share axes."""

import hyperlat as hl
import numpy as np
import pytest
from numpy.testing import assert_allclose

BOX = hl.Box([0, 0], [30.3, 24.6])


def graded(model):
    return model.graded([0, 0], [30.3, 24.6], [[1, 0]], [0.5])


def test_inhomogeneous_k_is_the_direct_sum():
    p = graded(hl.Poisson(2, 1)).sample(BOX, seed=1)

    def intensity(points):
        return np.exp(points[:, 0] / 30.3 - 0.5)

    lags = np.abs(p.points[:, None] - p.points)
    inverse = 1 / intensity(p.points)
    weights = np.outer(inverse, inverse) / np.prod([30.3, 24.6] - lags, axis=2)
    direct = weights[np.hypot(*lags.T) <= 2].sum() - np.trace(weights)
    assert_allclose(hl.k_function(p, [2], intensity=intensity, normpower=0).value, direct)
    renormalised = direct * 30.3 * 24.6 / inverse.sum()
    assert_allclose(hl.k_function(p, [2], intensity=1 / inverse).value, renormalised)
    with pytest.raises(ValueError, match="several"):
        hl.k_function([p, p], intensity=1 / inverse)
    assert hl.l_function([p, p], trend=1).trend == 1


def test_cone_of_a_spectral_density():
    values = np.random.default_rng(1).normal(size=(32, 32)).cumsum(axis=0)
    density = hl.spectral_density(hl.Field(values, periodic=True), vectors=True)
    k = np.hypot(*density.vectors.T)
    inside = (np.abs(density.vectors[:, 0]) >= k * np.cos(np.radians(20))) & (k > 1) & (k <= 2)
    cone = density.radial(direction=(1, 0), angle=20, edges=[1, 2])
    assert_allclose(cone.value, density.vector_value[inside].mean())
    assert "20°" in repr(cone) and len(density.radial(direction=(0, 1)).k) > 10
    with pytest.raises(ValueError, match="vectors"):
        hl.spectral_density(hl.Field(values)).radial(direction=(1, 0))


def test_errors_of_a_mean_follow_its_cone():
    torus = hl.Box([0, 0], [24, 24], periodic=True)
    model = hl.GaussianLattice(2, covariance=[[0.09, 0], [0, 0.0001]])
    mean = hl.scattering_intensity([model.sample(torus, seed=seed) for seed in range(30)], kmax=3)
    for direction in (1, 0), (0, 1):
        cone = mean.radial(direction=direction, edges=[2, 3])
        # Exponential values of one mean give 1; those across the displacements differ, and give up to 1.5.
        assert 0.7 < cone.stderr[0] / (cone.value[0] / np.sqrt(30 * cone.count[0])) < 2


def test_curves_share_axes(pattern):
    from matplotlib import colors, pyplot

    figure, ax = pyplot.subplots()
    spectrum = hl.structure_factor(pattern, kmax=5)
    for _ in range(3):
        spectrum.radial().plot(ax)
    data = [line for line in ax.lines if line.get_label() != "Poisson"]
    assert len({colors.to_hex(line.get_color()) for line in data}) == 3
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    figure.canvas.draw()
    legend = ax.get_legend().get_window_extent()
    assert len(ax.get_legend().texts) == 4
    assert ax.bbox.y1 - 1 <= legend.y0 < legend.y1 <= ax.title.get_window_extent().y0
    pyplot.close(figure)
