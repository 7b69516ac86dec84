import pickle

import hyperlat as hl
import numpy as np
import pytest

TORUS = hl.Box([0, 0], [22, 22], periodic=True)


@pytest.fixture(scope="module")
def specimen():
    return hl.Poisson(2, 1).sized(spread=0.7).sample(TORUS, seed=1)


def test_a_stored_model_gives_the_same_grains(specimen):
    fitted = hl.fit(specimen, "grains")
    assert isinstance(fitted.model, hl.Grains)
    assert not fitted.ignored
    box = hl.Box([5, 5], [17, 15], periodic=[True, False])
    p, c = fitted.model.sample(box, seed=3), pickle.loads(pickle.dumps(fitted)).model.cells(box, seed=3)
    np.testing.assert_array_equal(p.points, c.centroid)
    np.testing.assert_array_equal(p.weights, c.volume)
    assert c.seed == 3 and c.volume.sum() == pytest.approx(120, rel=1e-12)
    assert pickle.loads(pickle.dumps(c)).vertices[0].shape == (c.faces[0], 2)


def test_any_model_has_cells():
    model = hl.MaternII(2, 1, 0.5)
    np.testing.assert_array_equal(model.cells(TORUS, 1).volume, hl.cells(model.sample(TORUS, 1)).volume)


def test_the_report_shows_the_grains(specimen):
    figures = hl.analyze(specimen, nsim=19, seed=1).pictures["grains"]["figures"]
    assert [figure["title"] for figure in figures] == ["Grains of the data", "Simulated grains"]
