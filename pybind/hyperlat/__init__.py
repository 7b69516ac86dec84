"""Regular and hyperuniform point patterns: test, fit and simulate.

Dimensions are 1, 2 or 3. Distances and wave numbers are in the data's units, with
k in radians, and S(k) = 1 for a Poisson process. An option left at None takes the
core's default, and ``threads`` limits the cores of one call. An omitted seed is
drawn, and is the result's ``seed``.

The examples in these docstrings start from

>>> import numpy as np
>>> import hyperlat as hl
>>> pattern = hl.GaussianLattice(2, sigma=0.2).sample(hl.Box([0, 0], [40, 40]), seed=1)
"""

from ._analysis import Report, ReportedFit, analyze
from ._errors import HyperlatWarning
from ._fit import Envelope, Fit, Intervals, envelope_test, fit, global_envelope
from ._hyperuniformity import (
    Exponent,
    HyperuniformityTest,
    PowerStudy,
    hyperuniformity_exponent,
    hyperuniformity_test,
    power_study,
)
from ._lattices import (
    FejerLattice,
    FractionalLattice,
    GaussianLattice,
    MatchedLattice,
    ParetoLattice,
    StableLattice,
    UniformLattice,
)
from ._model import BraggPeaks, Model
from ._pattern import Pattern, read
from ._processes import RSA, BerryExtrema, Ginibre, MaternCluster, MaternII, Poisson, Stealthy, Thomas, Wave
from ._result import Result
from ._spectrum import RadialSpectrum, Spectrum, scattering_intensity, structure_factor
from ._summary import (
    AxisCounts,
    BoxCounts,
    Curve,
    FryPlot,
    NeighborAngles,
    OrderMetric,
    axis_counts,
    box_counts,
    fry,
    g_function,
    k_function,
    l_function,
    lambda_metric,
    neighbor_angles,
    number_variance,
    pair_correlation,
    tau_metric,
)
from ._version import __version__ as __version__
from ._window import Ball, Box, Cell, Cylinder, Mask, Polygon, Window

__all__ = [
    "AxisCounts",
    "Ball",
    "BerryExtrema",
    "Box",
    "BoxCounts",
    "BraggPeaks",
    "Cell",
    "Curve",
    "Cylinder",
    "Envelope",
    "Exponent",
    "FejerLattice",
    "Fit",
    "FractionalLattice",
    "FryPlot",
    "GaussianLattice",
    "Ginibre",
    "HyperlatWarning",
    "HyperuniformityTest",
    "Intervals",
    "Mask",
    "MatchedLattice",
    "MaternCluster",
    "MaternII",
    "Model",
    "NeighborAngles",
    "OrderMetric",
    "ParetoLattice",
    "Pattern",
    "Poisson",
    "Polygon",
    "PowerStudy",
    "RSA",
    "RadialSpectrum",
    "Report",
    "ReportedFit",
    "Result",
    "Spectrum",
    "StableLattice",
    "Stealthy",
    "Thomas",
    "UniformLattice",
    "Wave",
    "Window",
    "analyze",
    "axis_counts",
    "box_counts",
    "envelope_test",
    "fit",
    "fry",
    "g_function",
    "global_envelope",
    "hyperuniformity_exponent",
    "hyperuniformity_test",
    "k_function",
    "l_function",
    "lambda_metric",
    "neighbor_angles",
    "number_variance",
    "pair_correlation",
    "power_study",
    "read",
    "scattering_intensity",
    "structure_factor",
    "tau_metric",
]
