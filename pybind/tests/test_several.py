"""Several patterns, tables, styles, and other libraries' windows."""

import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import hyperlat as hl
import numpy as np
import pytest
from hyperlat._library import _LARGEST_COPY

TORUS = hl.Box([0, 0], [16, 16], periodic=True)
ESTIMATORS = """k_function l_function g_function f_function pair_correlation number_variance fry
    neighbor_angles box_counts axis_counts lambda_metric tau_metric scattering_intensity structure_factor"""


def as_window(foreign):
    return hl.Chunks([], foreign).window


def replicates(n):
    return (hl.GaussianLattice(2, 0.3).sample(TORUS, seed=seed) for seed in range(n))


@pytest.mark.parametrize("name", ESTIMATORS.split())
def test_a_list_an_iterator_and_an_executor_agree(name):
    estimator, patterns = getattr(hl, name), list(replicates(3))
    mean = estimator(patterns)
    assert mean.patterns == 3
    assert np.nanmax(mean.stderr) > 0
    assert (estimator(patterns[0]).stderr is None) == (name != "number_variance")
    with ThreadPoolExecutor(2) as executor:
        assert estimator(iter(patterns), executor=executor) == mean
    assert pickle.loads(pickle.dumps(mean)) == mean
    assert "mean of" in repr(mean)
    assert len(mean.to_frame()) > 1
    assert len(estimator(patterns[0]).to_frame()) > 1


def test_the_mean_over_many_batches_holds_few_patterns(request):
    gc.disable()  # It counts objects, not bytes, so large arrays cannot wait for it.
    request.addfinalizer(gc.enable)
    alive, most = weakref.WeakValueDictionary(), []

    def watched():
        for i, p in enumerate(replicates(200)):
            alive[i] = p._fields["points"]
            most.append(len(alive))
            yield p

    mean = hl.scattering_intensity(watched(), 150)
    assert mean.k.nbytes > _LARGEST_COPY  # Such an array crosses as a view, which keeps its call alive.
    assert max(most) < 140
    values = [hl.scattering_intensity(p, k=mean.k[:2]).value for p in replicates(200)]
    np.testing.assert_allclose(mean.value[:2], np.mean(values, axis=0), rtol=1e-6)
    np.testing.assert_allclose(mean.stderr[:2], np.std(values, axis=0, ddof=1) / np.sqrt(200), rtol=1e-6)


def test_mistakes_with_several():
    p = next(replicates(1))
    for wrong, words in [([], "no pattern to average"), ([p, p.points], "item 2"), (p.points, "attern")]:
        with pytest.raises(ValueError, match=words):
            hl.k_function(wrong)
    with ThreadPoolExecutor(1) as executor, pytest.raises(ValueError, match="in pattern 7, counting from 1"):
        hl.k_function([p] * 6 + [p.crop(hl.Box([0, 0], [3, 3]))], executor=executor)
    with pytest.raises(ValueError, match="two labels"):
        hl.k_function(p, between="Na")
    with pytest.raises(ValueError, match="no labels"):
        hl.structure_factor(p, between=("Na", "Cl"))


def test_frames_have_the_fields_as_columns():
    p = next(replicates(1))
    spectrum = hl.structure_factor(p)
    frame = spectrum.to_frame()
    assert list(frame) == ["kx", "ky", "value"]
    np.testing.assert_array_equal(frame[["kx", "ky"]], spectrum.k)
    assert spectrum.radial().to_frame()["count"].dtype == np.int64
    assert set(hl.axis_counts(p).to_frame()["axis"]) == {"x", "y"}
    np.testing.assert_array_equal(p.to_frame(), p.points)


def test_plot_passes_keywords_to_the_data():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    first, second = replicates(2)
    ax = hl.l_function([first, second]).plot(color="red", lw=3, label="both", figsize=(4, 3))
    hl.l_function(first).plot(ax, c="blue", label="first")
    lines = {line.get_label(): line for line in ax.lines}
    assert (lines["both"].get_color(), lines["both"].get_linewidth()) == ("red", 3)
    assert lines["first"].get_color() == "blue"
    assert [text.get_text() for text in ax.get_legend().texts].count("Poisson") == 1
    page = hl.structure_factor(first).plot(marker="x", cmap="magma").figure
    assert page.axes[0].lines[-1].get_marker() == "x"
    assert page.axes[2].collections[0].get_cmap().name == "magma"
    pyplot.close("all")


def test_pieces_and_partly_periodic_cells():
    square = np.array([[0, 0], [4, 0], [4, 4], [0, 4]])
    polygon = hl.Polygon(square, holes=[[[0, 1], [1, 1], [1, 2]]], pieces=[square + 5])
    assert polygon.volume == 31.5
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(polygon)).pieces, [square + 5])
    strip = hl.Cell([[10, 0], [5, 8]], periodic=[True, False])
    assert [w.__reduce__()[1][0] for w in (polygon, strip, hl.Cell(strip.basis), TORUS)] == [2, 2, 1, 1]
    assert strip.set_covariance([[3, 0], [3, 2]]).tolist() == pytest.approx([80, 60])
    assert (strip.periodic.tolist(), hl.Cell(strip.basis).periodic.tolist()) == ([True, False], [True, True])


def test_shapely_geometries_are_windows():
    shapely = pytest.importorskip("shapely")
    holed = shapely.box(0, 0, 9, 9).difference(shapely.Polygon([(0, 4), (3, 2), (3, 6)]))
    shape = shapely.MultiPolygon([holed, shapely.Point(14, 3).buffer(3)])
    window, x = as_window(shape), np.random.default_rng(1).uniform(0, 17, (2000, 2))
    assert window.volume == pytest.approx(shape.area)
    np.testing.assert_array_equal(window.contains(x), shapely.contains_xy(shape, *x.T))
    for h in x[:20] - 5:
        moved = shapely.transform(shape, lambda points, h=h: points + h)
        assert window.set_covariance([h])[0] == pytest.approx(shape.intersection(moved).area, abs=1e-10)
    assert as_window(shapely.box(1, 2, 3, 5)) == hl.Box([1, 2], [3, 5])
    with pytest.raises(ValueError, match="a LineString"):
        as_window(shapely.LineString([(0, 0), (1, 1)]))


def test_a_freud_box_is_a_window():
    freud = pytest.importorskip("freud")
    assert as_window(freud.Box.square(6)) == hl.Box([-3, -3], [3, 3], periodic=True)
    box = freud.Box(4, 5, 6, xy=0.5, yz=-0.25)
    box.periodic = [True, True, False]
    window, x = as_window(box), np.random.default_rng(1).uniform(-4, 4, (2000, 3))
    np.testing.assert_array_equal(
        window.contains(x), np.all(np.abs(box.make_fractional(x) - 0.5) < 0.5, axis=1)
    )
    assert window.periodic.tolist() == [True, True, False]


def test_the_frames_of_a_dump_count_for_their_effective_number(tmp_path):
    random, lines = np.random.default_rng(1), []
    x, kinds = random.uniform(0, 6, (200, 3)), np.arange(200) % 2 + 1
    for step in range(60):
        x = (x + random.normal(0, 0.1, x.shape)) % 6
        lines += ["ITEM: TIMESTEP", step, "ITEM: NUMBER OF ATOMS", 200, "ITEM: BOX BOUNDS pp pp pp"]
        lines += ["0 6"] * 3 + ["ITEM: ATOMS type x y z"]
        lines += [" ".join(map(str, [kind, *point])) for kind, point in zip(kinds, x, strict=True)]
    path = tmp_path / "gas.lammpstrj"
    path.write_text("\n".join(map(str, lines)) + "\n")
    with pytest.warns(hl.HyperlatWarning, match="longer run"):
        mean = hl.structure_factor(hl.read_frames(path), between=(1, 2))
    each = [hl.structure_factor(p, between=("1", "2")).value for p in hl.read_frames(path)]
    np.testing.assert_allclose(mean.value, np.mean(each, axis=0), atol=1e-12)
    # Long waves relax slowly, and short ones within a frame or two.
    effective = mean.radial().effective
    assert effective[0] < 10 < effective[-1]
