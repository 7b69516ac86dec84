"""Summaries of a pattern in real space. docs/estimators.md has their conventions."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import cast

from numpy.typing import ArrayLike

from ._codec import Floats
from ._pattern import Pattern
from ._pool import Label, Patterns, estimate, label_pair
from ._result import Result
from ._result_types import (
    AxisCountsFields,
    BoxCountsFields,
    CurveFields,
    FryPlotFields,
    NeighborAnglesFields,
    OrderMetricFields,
)

Intensity = ArrayLike | Callable[[Floats], ArrayLike]


class Curve(Result, CurveFields, tag="curve"):
    """A summary ``value`` at the distances ``r``, with its value for a Poisson process.

    ``value`` is NaN where the data give no estimate. A pair correlation by FFT
    also has g as an ``image``, with lag 0 at its centre; row a of ``steps`` is the
    lag between neighbouring pixels along axis a.

    Every estimator takes several patterns in place of one: a list, or any iterable
    such as `read_frames`, which is read once and a batch at a time. ``value`` is then
    the mean over that many ``patterns``, and ``stderr`` its standard error. Frames of
    a trajectory count for their ``effective`` number. The first pattern sets the
    defaults, and an ``executor`` (of concurrent.futures, or a Dask client) shares out
    the others; the result is the same.
    """


class FryPlot(Result, FryPlotFields, tag="fry_plot"):
    """The vectors between close points. Each of ``slabs`` has "plane", "x", "y" and "total".

    For several patterns, ``value`` and ``stderr`` hold an image of the mean counts in each slab.
    """


class NeighborAngles(Result, NeighborAnglesFields, tag="neighbor_angles"):
    """Directions to nearest neighbours. Each of ``planes`` has "plane", "angles" and "counts".

    For several patterns, ``value`` and ``stderr`` hold the mean histogram of each plane.
    """


class BoxCounts(Result, BoxCountsFields, tag="box_counts"):
    """The ``counts`` in boxes with the corners ``lower``; ``dispersion`` is variance over mean.

    For several patterns the moments are means, and ``stderr`` is that of ``dispersion``.
    """


class AxisCounts(Result, AxisCountsFields, tag="axis_counts"):
    """Counts in slabs. Each of ``axes`` has "edges", "counts", "expected", "pvalue" and "trend".

    For several patterns, ``value`` and ``stderr`` hold the mean counts along each axis.
    """


class OrderMetric(Result, OrderMetricFields, tag="order_metric"):
    """The estimate ``value`` of Λ or τ, and the ``curve`` over ``r`` that it comes from.

    For several patterns both are means, with ``stderr`` and ``curve_stderr``.
    """


def _at_points(intensity: Intensity | None, p: Patterns) -> ArrayLike | None:
    if not callable(intensity):
        return intensity
    if not isinstance(p, Pattern):
        raise ValueError("intensity belongs to one Pattern; for several give trend, or estimate from each")
    return intensity(p.points)


def k_function(
    p: Patterns,
    r: ArrayLike | None = None,
    correction: str = "translation",
    *,
    between: Sequence[Label] | None = None,
    trend: int | None = None,
    intensity: Intensity | None = None,
    normpower: int | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> Curve:
    """Estimates Ripley's K: the mean number of further points within r, over the intensity.

    With the "translation" correction (Ohser and Stoyan 1981) and c the set covariance,

        K(r) = |W|² / (N(N−1)) · Σ 1[|xᵢ − xⱼ| ≤ r] / c(xᵢ − xⱼ).

    "border" and "set covariance" work in every window too, and "isotropic" in boxes.
    On a torus all are exact. ``r`` increases, up to the window's ``max_radius`` or, in
    a thin window or a tilted cell, further; by default it has 151 values up to 5 mean
    spacings, or 3 in three dimensions. ``between`` names two labels, and counts the
    points of the second about those of the first. For several patterns see `Curve`.

    ``trend`` or ``intensity`` gives the inhomogeneous K (Baddeley, Møller and Waagepetersen 2000),
    in which a pair has the weight 1/(λᵢλⱼ). ``trend`` is the degree of a polynomial that is fitted
    to log λ. ``intensity`` holds λ at each point, or is a function of the array of points. As in
    spatstat's ``Kinhom``, the sum is multiplied by (|W| / Σ 1/λᵢ)^``normpower``, by default 1.

    >>> lattice = hl.Pattern(np.arange(101), hl.Box([0], [101], periodic=True))
    >>> hl.k_function(lattice, [0.5, 1, 2]).value
    array([0.  , 2.02, 4.04])
    """
    return cast(
        Curve,
        estimate(
            "k_function",
            p,
            executor,
            r=r,
            correction=correction,
            between=label_pair(between),
            trend=trend,
            intensity=_at_points(intensity, p),
            normpower=normpower,
            threads=threads,
        ),
    )


def l_function(
    p: Patterns,
    r: ArrayLike | None = None,
    correction: str = "translation",
    *,
    between: Sequence[Label] | None = None,
    trend: int | None = None,
    intensity: Intensity | None = None,
    normpower: int | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> Curve:
    """Estimates Besag's L = (K/ν)^(1/d), with ν the volume of the unit ball (Besag 1977).

    L(r) < r shows regularity. The options are those of `k_function`.

    >>> bool(hl.l_function(pattern, [0.5]).value[0] < 0.5)
    True
    """
    return cast(
        Curve,
        estimate(
            "l_function",
            p,
            executor,
            r=r,
            correction=correction,
            between=label_pair(between),
            trend=trend,
            intensity=_at_points(intensity, p),
            normpower=normpower,
            threads=threads,
        ),
    )


def g_function(
    p: Patterns,
    r: ArrayLike | None = None,
    *,
    correction: str | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> Curve:
    """Estimates G(r), the probability that a point's nearest neighbour is within r.

    The corrections are "km" (the default: Kaplan–Meier, after Baddeley and Gill
    1997), "border" and "none". A Poisson process has G = 1 − exp(−ρνrᵈ).

    >>> hl.g_function(pattern, [0, 2]).value
    array([0., 1.])
    """
    return cast(Curve, estimate("g_function", p, executor, r=r, correction=correction, threads=threads))


def f_function(
    p: Patterns,
    r: ArrayLike | None = None,
    *,
    correction: str | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> Curve:
    """Estimates the empty-space function F(r), the probability that a fixed place has a point within r.

    The places are spread evenly over the window. The corrections are those of
    `g_function`, and a Poisson process has F = G.

    >>> hl.f_function(pattern, [0, 2]).value
    array([0., 1.])
    """
    return cast(Curve, estimate("f_function", p, executor, r=r, correction=correction, threads=threads))


def pair_correlation(
    p: Patterns,
    r: ArrayLike | None = None,
    method: str = "kernel",
    *,
    bandwidth: float | None = None,
    voxel: float | None = None,
    between: Sequence[Label] | None = None,
    trend: int | None = None,
    intensity: Intensity | None = None,
    normpower: int | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> Curve:
    """Estimates the pair correlation g(r), which is 1 for a Poisson process.

    "kernel" is the estimator of Fiksel (1988), with the Epanechnikov kernel κ of
    half-width ``bandwidth`` (0.15 mean spacings by default), and valid beyond it:

        g(r) = |W|² / (N(N−1)) · Σ κ(|xᵢ − xⱼ| − r) / (ω r^(d−1) c̄(r)).

    "fft" is Ohser's: the autocorrelation of counts in voxels of side ``voxel``,
    over that of the window. Its result also has g as an ``image``.
    ``between`` names two labels, for their partial g. ``trend``, ``intensity`` and ``normpower``
    give the inhomogeneous g, as in `k_function`.

    >>> hl.pair_correlation(pattern, method="fft").image.ndim
    2
    """
    graded = {"trend": trend, "intensity": _at_points(intensity, p), "normpower": normpower}
    options = {"method": method, "bandwidth": bandwidth, "voxel": voxel, **graded}
    return cast(
        Curve,
        estimate(
            "pair_correlation", p, executor, r=r, between=label_pair(between), threads=threads, **options
        ),
    )


def number_variance(
    p: Patterns, r: ArrayLike | None = None, *, executor: Executor | None = None, threads: int | None = None
) -> Curve:
    """Estimates σ²(r), the variance of the count in a ball of radius r inside the window.

    It is the mean of (n − ρ|B|)² over evenly spread balls B. In a hyperuniform
    pattern it grows more slowly than rᵈ (Torquato and Stillinger 2003). If the
    pattern has weights, n is their sum in the ball. ``stderr`` comes from the scatter between
    blocks of the window.

    >>> curve = hl.number_variance(pattern, [4])
    >>> bool(curve.value[0] < curve.poisson[0] / 5)
    True
    """
    return cast(Curve, estimate("number_variance", p, executor, r=r, threads=threads))


def fry(
    p: Patterns,
    *,
    rmax: float | None = None,
    thickness: float | None = None,
    max_vectors: int | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> FryPlot:
    """Returns the vectors xᵢ − xⱼ up to the length ``rmax``, which show anisotropy (Fry 1979).

    In three dimensions they are those in a slab of the given ``thickness`` about
    each coordinate plane. A slab keeps a uniform sample of at most ``max_vectors``.

    >>> hl.fry(pattern, rmax=2).slabs[0]["plane"]
    'xy'
    """
    options = {"rmax": rmax, "thickness": thickness, "max_vectors": max_vectors}
    return cast(FryPlot, estimate("fry", p, executor, threads=threads, **options))


def neighbor_angles(
    p: Patterns,
    *,
    bins: int | None = None,
    projected: bool = False,
    executor: Executor | None = None,
    threads: int | None = None,
) -> NeighborAngles:
    """Returns the direction from each point to its nearest neighbour, in each coordinate plane.

    In an isotropic pattern the angles are uniform on [0, 2π), though not
    independent. In 3D the neighbour is that in space. With ``projected`` it is sought
    after projecting all points on the plane (Flimmel, section 4.3), which shows far less.

    >>> len(hl.neighbor_angles(pattern, bins=12).planes[0]["counts"])
    12
    """
    options = {"bins": bins, "projected": projected, "threads": threads}
    return cast(NeighborAngles, estimate("neighbor_angles", p, executor, **options))


def box_counts(
    p: Patterns,
    side: float | None = None,
    gap: float = 0,
    *,
    executor: Executor | None = None,
    threads: int | None = None,
) -> BoxCounts:
    """Counts the points in a grid of boxes, ``gap`` apart, that lie wholly inside the window.

    Variance over mean is 1 for a Poisson process (Flimmel, section 4.3). The
    default ``side`` is 2.7 mean spacings.

    >>> hl.box_counts(pattern, side=8, gap=2).counts.shape
    (16,)
    """
    return cast(BoxCounts, estimate("box_counts", p, executor, side=side, gap=gap, threads=threads))


def axis_counts(
    p: Patterns, *, bins: int | None = None, executor: Executor | None = None, threads: int | None = None
) -> AxisCounts:
    """Counts the points in slabs across each axis, and warns of a trend.

    A slab expects N times its share of the window. All other functions assume
    that the pattern is stationary.

    >>> hl.axis_counts(pattern).trend
    False
    """
    return cast(AxisCounts, estimate("axis_counts", p, executor, bins=bins, threads=threads))


def lambda_metric(
    p: Patterns, *, rmax: float | None = None, executor: Executor | None = None, threads: int | None = None
) -> OrderMetric:
    """Estimates Λ, the mean of σ²(R)/R^(d−1) in mean spacings, from ``rmax``/4 to ``rmax``.

    It is finite only for hyperuniform patterns of class I (Klatt, Kim and Torquato, equation 4).

    >>> round(hl.lambda_metric(pattern).value)
    1
    """
    return cast(OrderMetric, estimate("lambda_metric", p, executor, rmax=rmax, threads=threads))


def tau_metric(
    p: Patterns,
    size: float | None = None,
    *,
    bin: float | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> OrderMetric:
    """Estimates τ = ρ ∫ (g − 1)² over [−size, size]ᵈ (Klatt, Kim and Torquato, equation 14).

    Pairs are counted in cubes of side ``bin``, and the counting noise is removed.
    τ grows without bound where there are Bragg peaks.

    >>> bool(hl.tau_metric(pattern, 5).value > hl.tau_metric(pattern, 1).value)
    True
    """
    return cast(OrderMetric, estimate("tau_metric", p, executor, size=size, bin=bin, threads=threads))
