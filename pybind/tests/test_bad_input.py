import inspect
import time

import hyperlat as hl
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

SQUARE = hl.Box([0, 0], [12, 12])
MODEL = hl.GaussianLattice(2, 0.2)
PATTERN = MODEL.sample(SQUARE, seed=1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hl.Pattern([[1, 1], [np.nan, 2], [np.inf, 2]], SQUARE), "2 of 3 points"),
        (lambda: hl.Pattern([[1, 1], [20, 2]], SQUARE), "outside"),
        (lambda: hl.Pattern(np.ones((2, 30)), SQUARE), r"shape \[2 30\]"),
        (lambda: hl.Pattern([1, 2, 3, 4], SQUARE), "2 columns"),
        (lambda: hl.Pattern([[1, 1], [2]], SQUARE), "rectangular"),
        (lambda: hl.Pattern([[1j, 1]], SQUARE), "complex"),
        (lambda: hl.Pattern(np.ma.masked_less([[1, 2], [3, 4]], 2), SQUARE), "1 masked"),
        (lambda: hl.Polygon(np.ones((4, 3))), "2 columns"),
        (lambda: hl.k_function(PATTERN, [1, 50]), "50"),
        (lambda: hl.k_function(PATTERN, []), "empty"),
        (lambda: hl.k_function(PATTERN, [[1, 2], [3, 4]]), "number"),
        (lambda: hl.k_function(PATTERN, correction="best"), "translation"),
        (lambda: hl.k_function(PATTERN.points), "a pattern"),
        (lambda: hl.k_function(PATTERN, threads=-1), "threads"),
        (lambda: hl.scattering_intensity(PATTERN, 0), "kmax is 0"),
        (lambda: hl.envelope_test(PATTERN, MODEL, nsim=9.5), "whole number"),
        (lambda: hl.envelope_test(PATTERN, MODEL, executor=4), "executor"),
        (lambda: hl.GaussianLattice(2), "sigma"),
        (lambda: hl.GaussianLattice(2, 0.2, 1, gamma=3), "gamma"),
        (lambda: MODEL.sample(SQUARE, seed=-1), "seed"),
        (lambda: MODEL.structure_factor(np.ones((4, 3))), "2 columns"),
    ],
)
def test_errors_name_their_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()


MODELS = [
    hl.GaussianLattice(2, 0.2),
    hl.GaussianLattice(2, 0.2, 2),
    hl.UniformLattice(2, 1),
    hl.StableLattice(2, 1, 0.2),
    hl.FractionalLattice(2, 0.25),
    hl.MatchedLattice(2, 3),
    hl.Stealthy(2, 0.2),
    hl.Ginibre(),
    hl.Poisson(2, 1),
    hl.Thomas(2, 0.5, 2, 1),
    hl.MaternII(2, 1, 0.3),
    hl.RSA(2, 0.3),
    hl.BerryExtrema(5),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_a_trillion_points_are_refused_at_once(model):
    start = time.process_time()
    with pytest.raises(ValueError, match=r"memory|at most"):
        model.sample(hl.Box([0, 0], [1e6, 1e6]))
    assert time.process_time() - start < 5


def test_the_memory_limit_is_a_memory_error():
    with pytest.raises(MemoryError, match="HYPERLAT_MAX_MEMORY"):
        hl.Poisson(1, 1).sample(hl.Box([0], [1e12]))


EXTREMES = [0, -1, 1, 2, 3, 0.5, -0.0, 1e-300, 5e-324, 1e300, 2**53, 2**64, 10**400, np.nan, np.inf, -np.inf]
NUMBERS = st.sampled_from(EXTREMES)
JUNK = st.one_of(
    NUMBERS,
    st.sampled_from(
        [None, True, "", "K", "\0\udc80", b"1", 1j, {}, {"$array": "x"}, object(), SQUARE, MODEL, PATTERN]
    ),
    st.lists(NUMBERS | st.lists(NUMBERS, max_size=3), max_size=4),
    arrays.arrays(
        st.sampled_from(["f8", "f4", "i1", "?", "c16", "U2", "M8[s]"]),
        arrays.array_shapes(min_dims=0, max_dims=5, min_side=0, max_side=3),
        elements=None,
    ).filter(lambda a: a.dtype.kind != "f" or not np.any((np.abs(a) > 20) & (np.abs(a) < 1e30))),
)

FITTED = hl.fit(PATTERN, "gaussian")
# Each call works as it stands. The test spoils one argument.
CALLS = [
    (hl.Box, {"lower": [0, 0], "upper": [1, 1]}),
    (hl.Ball, {"center": [0, 0], "radius": 1}),
    (hl.Cylinder, {"center": [0, 0, 0], "radius": 1, "height": 1}),
    (hl.Polygon, {"vertices": [[0, 0], [1, 0], [0, 1]]}),
    (hl.Mask, {"array": np.ones((2, 2)), "spacing": 1}),
    (hl.Cell, {"basis": np.eye(2)}),
    (hl.Pattern, {"points": PATTERN.points, "window": SQUARE}),
    (PATTERN.thin, {"keep": 0.5}),
    (PATTERN.rescale, {"factor": 2}),
    (PATTERN.perturb_fractional, {"hurst": 0.5}),
    *[
        (function, {"p": PATTERN})
        for function in (
            *(
                hl.k_function,
                hl.g_function,
                hl.pair_correlation,
                hl.number_variance,
                hl.fry,
                hl.neighbor_angles,
            ),
            *(hl.box_counts, hl.axis_counts, hl.lambda_metric, hl.tau_metric, hl.scattering_intensity),
            *(hl.structure_factor, hl.hyperuniformity_test, hl.hyperuniformity_exponent),
        )
    ],
    (hl.pair_correlation, {"p": PATTERN, "method": "fft"}),
    (hl.structure_factor, {"p": PATTERN, "method": "fft"}),
    (hl.structure_factor(PATTERN).radial, {}),
    (hl.fit, {"p": PATTERN, "family": "gaussian"}),
    (FITTED.intervals, {"nsim": 39}),
    (hl.envelope_test, {"p": PATTERN, "model": MODEL, "nsim": 19}),
    (hl.global_envelope, {"observed": np.zeros(2), "simulated": np.arange(38.0).reshape(19, 2)}),
    (hl.power_study, {"model": MODEL, "window": SQUARE, "nsim": 2}),
    (MODEL.sample, {"window": SQUARE}),
    (MODEL.k_function, {"r": [1]}),
    (MODEL.structure_factor, {"k": [1]}),
    (MODEL.number_variance, {"r": [1]}),
    (MODEL.bragg_peaks, {"kmax": 7}),
    (MODEL.tau_metric, {"size": 2}),
    (MODEL.perturbed, {"scale": 0.1}),
    *[(type(model), {k: v for k, v in model.to_dict().items() if k != "type"}) for model in MODELS],
]


@pytest.mark.parametrize(("function", "valid"), CALLS, ids=[function.__name__ for function, _ in CALLS])
@settings(max_examples=40)
@given(data=st.data())
def test_malformed_arguments_raise_or_work(function, valid, data):
    name = data.draw(st.sampled_from(list(inspect.signature(function).parameters)))
    try:
        result = function(**{**valid, name: data.draw(JUNK)})
        if isinstance(result, hl.Model):
            result = result.sample(hl.Box([0] * result.dim, [4] * result.dim), seed=1)
    except (ValueError, TypeError) as error:  # A panic in the core would be a RuntimeError.
        assert str(error)
    else:
        assert repr(result)
