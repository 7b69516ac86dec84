"""Labels, weights, frames, tables and atoms, as people have them."""

import gzip
import os
import pickle
import threading
import warnings
from itertools import islice

import hyperlat as hl
import numpy as np
import pandas as pd
import pytest
from children import posix
from hyperlat._run import quietly

BOX = hl.Box([0, 0], [10, 10])
RANDOM = np.random.default_rng(1)
XY, AREA, KIND = 10 * RANDOM.random((60, 2)), RANDOM.random(60), np.array(["Na", "Cl", "K"] * 20)
TABLE = pd.DataFrame({"y": XY[:, 1], "kind": KIND, "x": XY[:, 0], "area": AREA})


def test_marks_stay_with_their_points(tmp_path):
    p = hl.Pattern(XY, BOX, KIND, AREA)
    p.write(tmp_path / "p.csv")
    assert hl.read(tmp_path / "p.csv") == p == pickle.loads(pickle.dumps(p))
    half = hl.Box([0, 0], [5, 10])
    for part in (p.crop(half), p.thin(0.5, seed=1), p.select("Na", "K"), p.select(["Cl"])):
        rows = [np.flatnonzero(XY[:, 0] == x)[0] for x in part.points[:, 0]]
        assert 0 < len(part) < 60
        assert (list(part.labels), list(part.weights)) == (list(KIND[rows]), list(AREA[rows]))
    with pytest.warns(hl.HyperlatWarning, match="coordinates alone"):
        p.write(tmp_path / "p.npy")
    with pytest.raises(ValueError, match=r"Cl \(20\)"):
        p.select("Fe")


def test_pickles_have_the_oldest_format_that_holds_them():
    edges = [[4, 0], [1, 4]]
    old = [hl.Pattern(XY, BOX), BOX, hl.Cell(edges), hl.Polygon([[0, 0], [1, 0], [0, 1]])]
    new = [
        hl.Pattern(XY, BOX, KIND),
        hl.Pattern(XY, BOX, weights=AREA),
        hl.Cell(edges, periodic=[True, False]),
    ]
    assert [value.__reduce__()[1][0] for value in old + new] == [1, 1, 1, 1, 2, 2, 2]


def test_whole_labels_are_integers_and_missing_ones_are_named():
    p = hl.Pattern(XY[:3], BOX, labels=[10.0, 9.0, 10.0])
    assert (p.labels.tolist(), len(p.select(10)), len(p.select("9"))) == ([10, 9, 10], 2, 1)
    for labels in ([None, "a", "a"], pd.Series([None, "a", "a"], dtype="category")):
        with pytest.warns(hl.HyperlatWarning, match="no label"):
            assert hl.Pattern(XY[:3], BOX, labels).labels.tolist() == ["NA", "a", "a"]
    assert hl.Pattern(XY, BOX).labels is None


def test_tables_go_by_their_names():
    structured = np.rec.fromarrays([AREA, XY], dtype=[("area", "f8"), ("pos", "f8", (2,))])
    for table in (TABLE, TABLE[["x", "y", "area"]], dict(TABLE), structured, pd.DataFrame(XY)):
        assert hl.Pattern(table, BOX) == hl.Pattern(XY, BOX)
    assert hl.Pattern(TABLE, BOX, "kind", "area") == hl.Pattern(XY, BOX, KIND, AREA)
    with pytest.warns(hl.HyperlatWarning, match="3 frames"):
        hl.Pattern(TABLE.assign(frame=[0, 1, 2] * 20), BOX)
    with pytest.warns(hl.HyperlatWarning, match="two-dimensional"):
        assert hl.Pattern(TABLE.assign(z=0), BOX).dim == 2
    with pytest.warns(hl.HyperlatWarning, match="no column is named"):
        assert hl.Pattern(pd.DataFrame(XY, columns=["a", "b"]), BOX).points.tolist() == XY.tolist()


class Atoms:
    """Has the methods of ase.Atoms that matter: a slab whose cell lacks its third edge."""

    def get_positions(self):
        return np.array([[1, 1, 0], [5, 1, 1], [2, 3, 2.0]])

    def get_cell(self):
        return np.diag([4.0, 4, 0])

    def get_pbc(self):
        return np.array([True, True, False])

    def get_chemical_symbols(self):
        return ["Pt", "Pt", "O"]


def test_atoms_bring_their_cell_and_symbols():
    with pytest.warns(hl.HyperlatWarning, match="lacks its edge c"):
        p = hl.Pattern(Atoms(), frame=3)
    assert p.window == hl.Box([0, 0, -1], [4, 4, 3], periodic=[True, True, False])
    assert (p.points[1].tolist(), p.labels.tolist(), p.frame["index"]) == ([1, 1, 1], ["Pt", "Pt", "O"], 3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hl.k_function(XY), r"hl\.Pattern\(points, hl\.Box"),
        (lambda: hl.structure_factor(TABLE), r"hl\.Pattern\(points"),
        (lambda: hl.hyperuniformity_test(XY.tolist()), r"hl\.Pattern\(points"),
        (lambda: hl.k_function([XY, XY]), r"hl\.Pattern\(points"),
        (lambda: hl.analyze("a.csv"), r"hl\.read\('a\.csv'\)"),
        (lambda: hl.k_function(Atoms()), r"hl\.Pattern\(atoms\)"),
        (lambda: hl.k_function(hl.Poisson(2, 1)), r"model\.sample"),
        (lambda: hl.Pattern(XY[:, 0], XY[:, 1]), r"np\.column_stack\(\[x, y\]\)"),
        (lambda: hl.Pattern(XY, (0, 10, 0, 10)), r"hl\.Box\(lower, upper\)"),
        (lambda: hl.Poisson(2, 1).sample(100), r"hl\.Box\(lower, upper\)"),
        (lambda: hl.Pattern("a.csv"), r"hl\.read"),
        (lambda: hl.Pattern(XY, BOX, labels=KIND[:5]), "5 labels for 60"),
        (lambda: hl.Pattern(XY, BOX, weights="area"), "one value for each point"),
        (lambda: hl.Pattern(TABLE, BOX, labels="type"), "no column 'type'"),
        (lambda: hl.Pattern(TABLE.assign(x="a"), BOX), r"\(x\) has no finite value"),
        (lambda: hl.Pattern(TABLE.drop(columns="y"), BOX), "not clear"),
    ],
)
def test_first_mistakes_show_the_right_call(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_generators_are_seeds():
    model, generator = hl.Poisson(2, 1), np.random.default_rng(5)
    first, second = model.sample(BOX, generator), model.sample(BOX, generator)
    assert first != second
    assert first == model.sample(BOX, np.random.default_rng(5)) == model.sample(BOX, first.seed)
    assert first.thin(0.5, np.random.RandomState(1)) == first.thin(0.5, np.random.RandomState(1))


def test_the_home_folder_is_expanded(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    p = hl.Pattern(XY, BOX)
    p.write("~/p.csv")
    assert hl.read("~/p.csv") == hl.read(tmp_path / "p.csv") == p
    assert len(list(hl.read_frames("~/p.csv"))) == 1


# More than two batches of the core's.
FRAMES = 600


def dump():
    head = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n0 999\n0 9\n0 9\n"
    return "".join(f"{head}ITEM: ATOMS type x y z\n1 {i} 1 1\n2 1 2 3\n" for i in range(FRAMES)).encode()


def firsts(frames):
    return [int(p.points[0, 0]) for p in frames]


def test_frames_are_chosen_as_by_a_slice(tmp_path):
    path = tmp_path / "run.dump.gz"
    path.write_bytes(gzip.compress(dump()))
    for start, stop, step in [(None, None, None), (3, 590, 2), (-300, -2, None)]:
        frames = pickle.loads(pickle.dumps(hl.read_frames(path, start=start, stop=stop, step=step)))
        assert isinstance(frames, hl.Frames)
        assert firsts(frames) == firsts(frames) == list(range(FRAMES))[start:stop:step]
    assert next(iter(hl.read_frames(path, start=7))) == hl.read(path, frame=7)
    with pytest.raises(FileNotFoundError):
        hl.read_frames(tmp_path / "none")


def test_the_hyperuniformity_test_takes_frames(tmp_path):
    np.save(tmp_path / "run.npy", 30 * np.random.default_rng(1).random((2, 900, 2)))
    frames = hl.read_frames(tmp_path / "run.npy", hl.Box([0, 0], [30, 30]))
    assert hl.hyperuniformity_test(frames) == hl.hyperuniformity_test(list(frames))


@posix
def test_frames_take_one_pass_so_a_pipe_will_do(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[dump()])
    writer.start()
    assert firsts(hl.read_frames(tmp_path / "pipe")) == list(range(FRAMES))
    writer.join()


@posix
def test_a_cursor_outlives_its_open_file(tmp_path):
    path = tmp_path / "run.dump"
    path.write_bytes(dump())
    batch = quietly("read_frames", path=path, step=2)
    kept = quietly("read_frames", path=path, step=2, cursor=batch["cursor"])
    assert kept == quietly("read_frames", path=path, step=2, cursor=batch["cursor"])
    assert firsts(batch["frames"] + kept["frames"]) == list(range(0, FRAMES, 2))
    before = len(os.listdir("/dev/fd"))
    assert firsts(islice(hl.read_frames(path), 2)) == [0, 1]
    assert len(os.listdir("/dev/fd")) == before


def test_frames_before_an_error_are_given_and_doubts_come_once(tmp_path):
    path = tmp_path / "run.xyz"
    path.write_text("".join(f"2\n\nC {i} 1 1\nC 9 2 3\n" for i in range(4))[:-8])
    found = []
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        with pytest.raises(ValueError, match=r"frame 3.*cut short"):
            found.extend(hl.read_frames(path))
    assert (firsts(found), len(raised)) == ([0, 1, 2], 1)
