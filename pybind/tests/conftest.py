import hyperlat as hl
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def pattern():
    """A simulated Gaussian lattice, cut by a box."""
    return hl.GaussianLattice(2, 0.2).sample(hl.Box([0, 0], [40, 40]), seed=1)


@pytest.fixture(scope="session")
def uniform():
    """Simulated uniform points from NumPy, in a box that is no cube."""
    points = np.random.default_rng(1).random((400, 2)) * [25, 16]
    return hl.Pattern(points, hl.Box([0, 0], [25, 16]))
