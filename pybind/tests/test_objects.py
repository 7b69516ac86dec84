import copy
import doctest
import importlib
import json
import pickle
import re
from pathlib import Path

import hyperlat as hl
import matplotlib
import numpy as np
import pytest

matplotlib.use("agg")
HERE = Path(__file__).parent
MODEL = hl.GaussianLattice(2, 0.2)

MAKERS = {
    "Pattern": lambda p: p,
    "Curve": lambda p: hl.pair_correlation(p, method="fft"),
    "FryPlot": hl.fry,
    "NeighborAngles": hl.neighbor_angles,
    "BoxCounts": hl.box_counts,
    "AxisCounts": hl.axis_counts,
    "OrderMetric": hl.tau_metric,
    "Spectrum": hl.structure_factor,
    "RadialSpectrum": lambda p: hl.structure_factor(p).radial(bins=500),
    "BraggPeaks": lambda p: MODEL.bragg_peaks(20),
    "Wave": lambda p: hl.BerryExtrema(1).wave(p.window, seed=1),
    "Fit": lambda p: hl.fit(p, "gaussian"),
    "Intervals": lambda p: hl.fit(p, "gaussian").intervals(nsim=39, seed=1),
    "Envelope": lambda p: hl.envelope_test(p, MODEL, nsim=39, seed=1),
    "HyperuniformityTest": hl.hyperuniformity_test,
    "Exponent": hl.hyperuniformity_exponent,
    "Series": lambda p: hl.hyperuniformity_series([p, p.thin(0.9, seed=1)]),
    "Spreadability": hl.spreadability,
    "Anisotropy": lambda p: hl.anisotropy(p, seed=1),
    "PowerStudy": lambda p: hl.power_study(MODEL, p.window, 10, [1, 0.99, 0.9], seed=1),
    "ReportedFit": lambda p: hl.analyze(p, seed=1, nsim=39).fits[0],
    "Report": lambda p: hl.analyze(p, seed=1, nsim=39),
}


@pytest.mark.parametrize("name", MAKERS)
def test_results_show_and_store_themselves(pattern, name):
    from matplotlib import pyplot

    result = MAKERS[name](pattern)
    assert type(result) is getattr(hl, name) and isinstance(result, hl.Result)
    assert 0 < len(repr(result).splitlines()) < 60
    assert "<svg" in result._repr_html_()
    assert json.dumps(result.to_dict(), allow_nan=False)
    stored = pickle.loads(pickle.dumps(result))
    assert stored == result and repr(stored) == repr(result)
    ax = pyplot.subplots()[1]
    assert result.plot(ax) is ax and ax.has_data()
    assert result.plot().figure is not ax.figure
    pyplot.close("all")


@pytest.mark.parametrize(
    "value",
    [
        hl.Box([0], [1]),
        hl.Mask(np.tri(9), 1, [0, 0]),
        hl.Cell(np.eye(3)),
        MODEL,
        MODEL.thinned(0.5).perturbed(0.1),
    ],
    ids=repr,
)
def test_windows_and_models_are_values(value):
    assert {value: 1}[pickle.loads(pickle.dumps(copy.deepcopy(value)))] == 1
    with pytest.raises(AttributeError):
        value.dim = 5


def test_pickles_of_format_1_open():
    """The file holds a simulated pattern and its fit. It must never be written again."""
    pattern, fitted = pickle.loads((HERE / "format1.pickle").read_bytes())
    assert hl.k_function(pattern, fitted.r).value == pytest.approx(fitted.observed)
    assert fitted.model.k_function(fitted.r) == pytest.approx(fitted.fitted)
    assert "sigma" in repr(fitted) and "sigma" in fitted.intervals(nsim=39, seed=1)


def test_a_newer_format_is_refused():
    restore, (_, *state) = MODEL.__reduce__()
    with pytest.raises(ValueError, match="newer hyperlat"):
        restore(3, *state)


def test_each_public_name_is_documented_and_tested():
    tests = "".join(path.read_text() for path in HERE.glob("*.py"))
    for name in hl.__all__:
        assert getattr(hl, name).__doc__, name
        assert name in MAKERS or re.search(rf"\bhl\.{name}\b", tests), name
    assert isinstance(MODEL, hl.Model)


@pytest.mark.parametrize("module", [path.stem for path in Path(hl.__file__).parent.glob("_[a-z]*.py")])
def test_docstring_examples(module, pattern, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"hl": hl, "np": np, "pattern": pattern}
    finder, runner = doctest.DocTestFinder(), doctest.DocTestRunner()
    for test in finder.find(importlib.import_module(f"hyperlat.{module}"), extraglobs=names):
        assert runner.run(test).failed == 0
