"""Cells of given volumes, as other programs find them in what we write."""

import os
import shutil
import subprocess

import hyperlat as hl
import numpy as np
import pytest

LOWER, SIDES = np.array([10.0, -2, 0]), np.array([4.0, 5, 3])


def grains(dim, periodic, n=60, ratio=30):
    """Returns simulated seeds, volumes over the given ratio, and their cells."""
    random, box = np.random.default_rng(1), hl.Box(LOWER[:dim], (LOWER + SIDES)[:dim], periodic=periodic)
    p = hl.Pattern(LOWER[:dim] + random.uniform(0, SIDES[:dim], (n, dim)), box)
    volumes = ratio ** np.r_[0, 1, random.uniform(size=n - 2)]
    volumes *= box.volume / volumes.sum()
    return p, volumes, hl.cells(p, volumes=volumes)


@pytest.mark.parametrize("periodic", [False, True])
def test_voro_finds_the_volumes_from_the_files_for_neper(tmp_path, periodic):
    if not shutil.which("voro++"):
        pytest.skip("the program voro++ is not installed")
    _, volumes, c = grains(3, periodic, 1000, 1000)
    c.write(tmp_path / "a.seeds")
    c.write(tmp_path / "a.weights")
    rows = np.c_[np.arange(c.n), np.loadtxt(tmp_path / "a.seeds"), np.loadtxt(tmp_path / "a.weights")]
    np.savetxt(tmp_path / "in", rows, fmt="%d %.17g %.17g %.17g %.17g")
    bounds = [str(end) for side in SIDES for end in (0, side)]
    subprocess.run(
        ["voro++", "-r", *["-p"] * periodic, "-c", "%i %v %F", *bounds, tmp_path / "in"], check=True
    )
    row, volume, surface = np.loadtxt(tmp_path / "in.vol").T
    assert sorted(row) == list(range(c.n))
    np.testing.assert_allclose(volume, volumes[row.astype(int)], rtol=1e-3)
    np.testing.assert_allclose(surface, c.surface[row.astype(int)], rtol=1e-4)


@pytest.mark.parametrize(("dim", "periodic"), [(3, True), (3, False), (2, True)])
def test_vtk_finds_the_volumes(tmp_path, dim, periodic):
    xml, verdict = (pytest.importorskip(f"vtkmodules.{name}") for name in ("vtkIOXML", "vtkFiltersVerdict"))
    _, volumes, c = grains(dim, periodic)
    c.write(tmp_path / "a.vtu")
    reader, sizes = xml.vtkXMLUnstructuredGridReader(), verdict.vtkCellSizeFilter()
    reader.SetFileName(os.fspath(tmp_path / "a.vtu"))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    data = sizes.GetOutput().GetCellData()
    np.testing.assert_allclose(data.GetArray("Volume" if dim == 3 else "Area"), volumes, rtol=1e-3)
    np.testing.assert_array_equal(data.GetArray("sphericity"), c.sphericity)
    assert (reader.GetOutput().GetFieldData().GetArray("periods") is not None) == periodic


@pytest.mark.parametrize("dim", [2, 3])
def test_maps_agree_and_have_the_volumes(tmp_path, dim):
    damask, tifffile = pytest.importorskip("damask"), pytest.importorskip("tifffile")
    _, volumes, c = grains(dim, True)
    for name in ("a.vti", "a.tif", "a.npy"):
        c.write(tmp_path / name, voxel=0.05)
    grid, field = damask.GeomGrid.load(tmp_path / "a.vti"), c.to_field(voxel=0.05)
    np.testing.assert_allclose([grid.origin[:dim], grid.size[:dim]], [LOWER[:dim], SIDES[:dim]])
    for numbers in (tifffile.imread(tmp_path / "a.tif"), np.load(tmp_path / "a.npy"), field.values):
        np.testing.assert_array_equal(numbers, grid.material.squeeze() + 1)
    np.testing.assert_array_equal(hl.read_field(tmp_path / "a.tif").values, field.values)
    # The grid errs by √(0.07 S h^(d+1)), as for Johnson–Mehl cells.
    errors = np.bincount(grid.material.ravel()) * 0.05**dim - volumes
    assert np.all(np.abs(errors) < 5 * np.sqrt(0.07 * c.surface * 0.05 ** (dim + 1)) + 1e-3 * volumes)
    misses = (field.centers().points - c.centroid + SIDES[:dim] / 2) % SIDES[:dim] - SIDES[:dim] / 2
    assert np.abs(misses).max() < 0.05


def test_a_map_holds_more_numbers_than_16_bits(tmp_path):
    tifffile = pytest.importorskip("tifffile")
    squares = hl.Pattern(np.mgrid[:257, :256].reshape(2, -1).T + 0.5, hl.Box([0, 0], [257, 256]))
    hl.cells(squares).write(tmp_path / "a.tif", voxel=1)
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "a.tif").ravel(), np.arange(257 * 256) + 1)


@pytest.mark.parametrize(("dim", "names"), [(3, ["Ni", "Ti"]), (3, ["large", "small"]), (2, ["Ni", "Ti"])])
def test_ase_reads_a_pattern(tmp_path, dim, names):
    ase = pytest.importorskip("ase.io")
    p, volumes, _ = grains(dim, [True, False, True][:dim])
    marked = hl.Pattern(p.points, p.window, labels=names * 30, weights=volumes)
    marked.write(tmp_path / "a.xyz", comments=['simulated, with "pbc=F"'])
    atoms = ase.read(tmp_path / "a.xyz")
    np.testing.assert_array_equal(atoms.positions[:, :dim], p.points)
    np.testing.assert_array_equal(atoms.arrays["weight"], volumes)
    np.testing.assert_array_equal(atoms.cell.lengths()[:dim], SIDES[:dim])
    assert atoms.pbc.tolist() == [True, False, dim == 3]
    assert list(atoms.arrays.get("label", atoms.symbols)) == names * 30
    again = hl.read(tmp_path / "a.xyz", weight="weight", label="label" if "large" in names else None)
    assert again.window == p.window
    np.testing.assert_array_equal(again.points, p.points)
    np.testing.assert_array_equal(again.labels, marked.labels)


def test_vertices_span_their_cells():
    spatial = pytest.importorskip("scipy.spatial")
    _, _, c = grains(3, False)
    np.testing.assert_allclose([spatial.ConvexHull(corners).volume for corners in c.vertices], c.volume)
    corners = c.vertices[5][c.face_vertices[5][2]]
    area = np.linalg.norm(np.cross(corners, np.roll(corners, 1, axis=0)).sum(axis=0)) / 2
    assert c.face_areas[5][2] == pytest.approx(area)


def test_what_cannot_be_written_is_said(tmp_path):
    p, _, c = grains(3, True)
    with pytest.warns(UserWarning, match="too small to hold a voxel"):
        c.write(tmp_path / "a.npy", voxel=1)
    for cells, name, voxel, message in [
        (c, "b.csv", None, "no format for cells"),
        (c, "b.vtu", 1, "leave it out"),
        (c, "b.vti", -1, "voxel is -1"),
        (hl.cells(p, stretch=[1, 1, 2]), "b.seeds", None, "stretched"),
    ]:
        with pytest.raises(ValueError, match=message):
            cells.write(tmp_path / name, voxel=voxel)
    with pytest.raises(MemoryError):
        c.write(tmp_path / "b.vti", voxel=1e-5)
    assert not list(tmp_path.glob("b.*"))
