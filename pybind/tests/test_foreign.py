"""Tables, frames and trajectories of other libraries, made by those libraries from simulated points."""

import re

import hyperlat as hl
import numpy as np
import pytest
from hyperlat import _chunks

BOX = hl.Box([0, 0], [12, 30])
BASIS = np.array([[8, 0, 0], [2, 8, 0], [1, -2, 8.0]])
# Six frames in single precision, in a cell with its corner at 0.
RUN = [(x @ BASIS).astype(np.float32) for x in np.random.default_rng(1).uniform(0.01, 0.99, (6, 80, 3))]
KINDS = np.arange(80) % 2
LABELS = np.array(["Na", "Cl"])[KINDS].tolist()
R = [1, 2, 3]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")


def check_frame(p, points, origin=(0, 0, 0), labels=LABELS):
    np.testing.assert_allclose(p.points, points, atol=1e-4)
    np.testing.assert_allclose(p.window.basis, BASIS, atol=1e-4)
    np.testing.assert_allclose(p.window.origin, origin, atol=1e-4)
    assert p.window.periodic.all() and (p.labels is labels or p.labels.tolist() == labels)


def check_mean(trajectory, correlated=True):
    places = range(len(RUN)) if correlated else [None] * len(RUN)
    want = hl.k_function(
        [hl.Pattern(x, hl.Cell(BASIS), frame=i) for i, x in zip(places, RUN, strict=True)], R
    )
    got = hl.k_function(trajectory, R)
    assert got.patterns == len(RUN)
    np.testing.assert_allclose([got.value, got.stderr], [want.value, want.stderr], rtol=1e-3)


def check_test(trajectory):
    want = hl.hyperuniformity_test([hl.Pattern(x, hl.Cell(BASIS)) for x in RUN], kmax=2.5)
    assert hl.hyperuniformity_test(trajectory, kmax=2.5).statistic == pytest.approx(
        want.statistic, 1e-3, 1e-3
    )


def advised(path, **modules):
    """Runs the first line that the refusal of a file shows."""
    with pytest.raises(ValueError, match=r"hl\.Pattern") as raised:
        hl.read(path)
    line = re.search(r'hl\.Pattern\([\w.]+\(".*?"\)\S*?\)(?=[ ,]|$)', str(raised.value))[0]
    return eval(line, {"hl": hl, **modules})


def test_chunks_find_the_columns_of_a_table_by_name(monkeypatch):
    import pandas
    import pyarrow
    import xarray

    monkeypatch.setattr(_chunks, "_CALL_POINTS", 150)
    points = hl.GaussianLattice(2, 0.3).sample(BOX, seed=1).points
    x, y = points.T
    weights = 1 + x / 100
    columns = {"y": y, "mass": weights, "x": x}
    table = pandas.DataFrame(columns, index=np.arange(len(x))[::-1] / 2)
    named = xarray.DataArray(points[:, ::-1], dims=("point", "axis"), coords={"axis": ["y", "x"]})
    plain = xarray.DataArray(points)
    dataset = xarray.Dataset({"mass": ("point", weights)}, {"y": ("point", y), "x": ("point", x)})

    def spectrum(source, **marks):
        return hl.scattering_intensity(hl.Chunks(source, BOX, **marks), 1).value

    want = hl.scattering_intensity(hl.Pattern(points, BOX), 1).value
    tables = [
        table,
        table[["y", "x"]],
        table.to_records(index=False),
        columns,
        pyarrow.table(columns),
        dataset,
    ]
    for source in [*tables, named, named.T, named.chunk(100), plain, plain.chunk(100)]:
        np.testing.assert_allclose(spectrum(source), want, atol=1e-6)
        np.testing.assert_array_equal(hl.Pattern(source, BOX).points, points)
    for parts in [table.iloc[:90], table.iloc[:0], table.iloc[90:]], [named[:90], plain[90:]]:
        np.testing.assert_allclose(spectrum(parts), want, atol=1e-6)
    want = hl.scattering_intensity(hl.Pattern(points, BOX, weights=weights), 1).value
    for source, given in (
        (table, "mass"),
        (table, table["mass"]),
        (plain, dataset["mass"]),
        (columns, weights),
    ):
        np.testing.assert_allclose(spectrum(source, weights=given), want, atol=1e-6)


def test_ase_brings_the_origin_of_its_cell(tmp_path):
    ase = pytest.importorskip("ase")
    io = pytest.importorskip("ase.io")
    shift = np.array([-20, 3, 5])
    check_frame(
        hl.Pattern(ase.Atoms(LABELS, RUN[0] + shift, cell=BASIS, celldisp=shift, pbc=True)),
        RUN[0] + shift,
        shift,
    )
    slab = ase.Atoms("H2", [[0, 0, -4], [1, 1, 4]], cell=[3, 3, 10], celldisp=[0, 0, -5], pbc=[1, 1, 0])
    assert hl.Pattern(slab).window == hl.Box([0, 0, -5], [3, 3, 5], [True, True, False])
    frames = [ase.Atoms(LABELS, x, cell=BASIS, pbc=True) for x in RUN]
    io.write(tmp_path / "run.traj", frames)
    with io.Trajectory(tmp_path / "run.traj") as trajectory:
        check_mean(trajectory)
    for several in frames, iter(frames):
        check_mean(several, correlated=False)
    check_test(frames)


def test_freud_systems_of_two_dimensions_have_three_columns():
    freud = pytest.importorskip("freud")
    box, points = freud.data.make_random_system(10, 200, is2D=True, seed=1)
    want = hl.Pattern(points[:, :2], hl.Box([-5, -5], [5, 5], periodic=True))
    assert (
        hl.Pattern(points, box)
        == hl.Pattern((box, points))
        == hl.Pattern(freud.AABBQuery(box, points))
        == want
    )
    chunked = hl.scattering_intensity(hl.Chunks(points, box), 2)
    np.testing.assert_allclose(chunked.value, hl.scattering_intensity(want, 2).value, atol=1e-6)
    with pytest.raises(ValueError, match="differ in z"):
        hl.Pattern(points + points[:, ::-1], box)
    corner = -BASIS.sum(axis=0) / 2
    check_frame(hl.Pattern((freud.Box.from_matrix(BASIS.T), RUN[0] + corner)), RUN[0] + corner, corner, None)


def test_gsd(tmp_path):
    gsd, hoomd = pytest.importorskip("gsd"), pytest.importorskip("gsd.hoomd")
    path, corner = tmp_path / "run.gsd", -BASIS.sum(axis=0) / 2
    with hoomd.open(path, "w") as file:
        for x in RUN:
            frame = hoomd.Frame()
            frame.configuration.box = [8, 8, 8, 2 / 8, 1 / 8, -2 / 8]
            frame.particles.N, frame.particles.position = len(x), x + corner
            frame.particles.types, frame.particles.typeid = ["Na", "Cl"], KINDS
            file.append(frame)
    check_frame(advised(path, gsd=gsd), RUN[-1] + corner, corner)
    with hoomd.open(path) as trajectory:
        check_mean(trajectory)
        check_test(trajectory)
        assert hl.k_function(trajectory[::2], R, between=("Na", "Cl")).patterns == 3
    flat = hoomd.Frame()
    flat.configuration.box, flat.particles.position = [4, 6, 0, 0, 0, 0], [[1, 2, 0], [-1, 0, 0]]
    assert hl.Pattern(flat) == hl.Pattern([[1, 2], [-1, 0]], hl.Box([-2, -3], [2, 3], periodic=True))


@pytest.mark.parametrize("suffix", ["dcd", "xtc"])
def test_mdanalysis(tmp_path, suffix):
    mda = pytest.importorskip("MDAnalysis")
    made, path = mda.Universe.empty(80, trajectory=True), str(tmp_path / f"run.{suffix}")
    made.dimensions = mda.lib.mdamath.triclinic_box(*BASIS)
    with mda.Writer(path, 80, **({"precision": 6} if suffix == "xtc" else {})) as writer:
        for x in RUN:
            made.atoms.positions = x
            writer.write(made)
    check_frame(advised(path, MDAnalysis=mda), RUN[-1], labels=None)
    universe = mda.Universe(path)
    universe.add_TopologyAttr("types", LABELS)
    check_frame(hl.Pattern(universe), RUN[0])
    sodium = universe.select_atoms("type Na")
    check_frame(hl.Pattern(sodium), RUN[0][::2], labels=LABELS[::2])
    for several in universe, universe.atoms, universe.trajectory, universe.trajectory[:]:
        check_mean(several)
    check_test(universe)
    check_test(universe.atoms)
    assert hl.k_function(sodium, R).patterns == 6
    with pytest.raises(ValueError, match="overwrites"):
        hl.k_function([universe.trajectory.ts] * 2)


def test_ovito(tmp_path):
    io = pytest.importorskip("ovito.io", exc_type=ImportError)
    shift, lines = np.array([-20, 3, 5]), []
    for x in RUN:
        lines += [
            80,
            f'Lattice="{" ".join(map(str, BASIS.flat))}" Origin="-20 3 5" Properties=species:S:1:pos:R:3',
        ]
        lines += [" ".join(map(str, [label, *point])) for label, point in zip(LABELS, x + shift, strict=True)]
    (tmp_path / "run.xyz").write_text("\n".join(map(str, lines)) + "\n")
    pipeline = io.import_file(tmp_path / "run.xyz")
    data = pipeline.compute(2)
    check_frame(hl.Pattern(data), RUN[2] + shift, shift)
    check_mean(pipeline)
    check_mean(pipeline.frames)
    check_test(pipeline)
    with pytest.raises(ValueError, match="has 6 frames"):
        hl.Pattern(pipeline)
    data.cell_.is2D, data.cell_.pbc = True, (True, True, False)
    data.particles_.positions_[:, 2] = 0
    assert hl.Pattern(data).window == hl.Cell(BASIS[:2, :2], origin=shift[:2])


def test_pymatgen(tmp_path):
    pymatgen, core = pytest.importorskip("pymatgen"), pytest.importorskip("pymatgen.core")
    structures = [core.Structure(BASIS, LABELS, x, coords_are_cartesian=True) for x in RUN]
    check_frame(hl.Pattern(structures[0]), RUN[0])
    check_mean(structures, correlated=False)
    check_mean(pytest.importorskip("pymatgen.core.trajectory").Trajectory.from_structures(structures))
    salt = core.Structure.from_spacegroup(
        "Fm-3m", core.Lattice.cubic(5.6), ["Na+", "Cl-"], [[0] * 3, [0.5] * 3]
    )
    salt.to(str(tmp_path / "salt.cif"))
    p = advised(tmp_path / "salt.cif", pymatgen=pymatgen)
    assert (sorted(p.labels), p.window.volume) == (["Cl"] * 4 + ["Na"] * 4, pytest.approx(5.6**3))
    assert hl.Pattern(core.Molecule(LABELS, RUN[0])).n == 80
    with pytest.warns(hl.HyperlatWarning, match="partly occupied"):
        hl.Pattern(core.Structure(BASIS, [{"Na": 0.5}, "Cl"], [[0.1] * 3, [0.5] * 3]))
    for call in hl.k_function, hl.hyperuniformity_test:
        with pytest.raises(ValueError, match=r"hl\.Pattern\(atoms\)"):
            call(salt)
