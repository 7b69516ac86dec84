"""Writes the files in ase/ and tables/, with made-up numbers: python write.py, in this folder."""

import json
import struct

import ase.build
import ase.io
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from ase.constraints import FixAtoms


def write_atoms() -> None:
    """Writes structures with ASE, and beside them what ASE reads back."""
    upright = ase.build.bulk("NaCl", "rocksalt", a=5.64, cubic=True)
    tilted = ase.build.bulk("ZnO", "wurtzite", a=3.25, c=5.2).repeat((2, 1, 1))
    tilted.set_cell([6.5, 3.25, 5.2, 85, 97, 118], scale_atoms=True)
    slab = ase.build.fcc111("Pt", (2, 2, 2), vacuum=4)
    slab.info = {"note": 'a "Lattice=1" b', "unit-lattice": np.eye(3)}
    for atoms in (upright, tilted):
        atoms.rattle(0.1, seed=1)
    moved, fixed = tilted.copy(), upright.copy()
    moved.rattle(0.2, seed=2)
    fixed.set_constraint(FixAtoms([0]))
    files = [
        ("slab.extxyz", "extxyz", slab, {}),
        ("frames.extxyz", "extxyz", [tilted, moved], {}),
        ("frames.pdb", "proteindatabank", [tilted, moved], {}),
        ("XDATCAR", "vasp-xdatcar", [tilted, moved], {}),
        ("upright.pdb", "proteindatabank", upright, {}),
        ("upright.gro", "gromacs", upright, {}),
        ("tilted.gro", "gromacs", tilted, {}),
        ("cartesian.vasp", "vasp", fixed, {}),
        ("direct.vasp", "vasp", tilted, {"direct": True, "sort": True}),
        ("version4.vasp", "vasp", tilted, {"vasp5": False}),
        ("atomic.data", "lammps-data", upright, {"masses": True}),
        ("charge.data", "lammps-data", tilted, {"masses": True, "atom_style": "charge"}),
        (
            "full.data",
            "lammps-data",
            tilted,
            {"masses": True, "atom_style": "full", "write_image_flags": True},
        ),
    ]
    expected = []
    for name, kind, structure, options in files:
        ase.io.write(f"ase/{name}", structure, format=kind, **options)
        unit = 10 if kind == "gromacs" else 1  # ASE converts nanometres.
        for index, atoms in enumerate(ase.io.read(f"ase/{name}", ":", format=kind)):
            read = {"cell": (atoms.cell[:] / unit).tolist(), "pbc": atoms.pbc.tolist()}
            read |= {"symbols": atoms.get_chemical_symbols(), "positions": (atoms.positions / unit).tolist()}
            expected.append(json.dumps({"file": name, "frame": index, **read}))
    with open("ase/expected.json", "w") as file:
        file.write("[\n" + ",\n".join(expected) + "\n]\n")


def write_tables() -> None:
    """Writes three points, with labels and weights, in each kind of binary table."""
    xy, kind, mass = np.array([[1.5, -2], [30, 0.25], [1234.5, 6]]), ["b", "a", "b"], [1, 2, 3]
    table = pd.DataFrame({"y": xy[:, 1].astype("f4"), "kind": pd.Categorical(kind), "x": xy[:, 0]}, [7, 5, 6])
    table = table.assign(mass=np.array(mass, "u1"), seen=pd.Timestamp("2020"), parts=[[1], [], [2, 3]])
    table = table.assign(note=[None, 1.5, None])
    table.to_parquet("tables/snappy.parquet")
    table.to_parquet("tables/zstd.parquet", compression="zstd", row_group_size=2, data_page_version="2.0")
    trees = pd.DataFrame({"x": [0.1, 0.5, 0.7], "y": [0.2, 0.9, 0.4], "kind": ["oak", "ash", "oak"]})
    trees.to_parquet("tables/padded.parquet", engine="fastparquet", compression="LZ4")
    shapes = pa.table({"mass": mass, "kind": kind, "geometry": [struct.pack("<BIdd", 1, 1, *p) for p in xy]})
    geo = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": None}}}
    pq.write_table(
        shapes.replace_schema_metadata({"geo": json.dumps(geo)}), "tables/geo.parquet", compression=None
    )
    fields = [("seen", "M8[s]"), ("kind", "U3"), ("turn", "f4", (3, 3)), ("pos", ">f8", (2,)), ("half", "f2")]
    array = np.zeros(3, np.dtype([*fields, ("more", [("a", "c8")]), ("mass", "i2")], align=True))
    array["kind"], array["pos"], array["mass"] = kind, xy, mass
    np.save("tables/fields.npy", array)
    np.save("tables/frames.npy", [xy, xy + 1, xy + 2])
    np.save("tables/frames_fortran.npy", np.asfortranarray([xy, xy + 1, xy + 2]))
    book = openpyxl.Workbook()
    for row in (["x", "y", "twice"], *([*p, f"=2*A{i}"] for i, p in enumerate(xy, 2))):
        book.active.append(row)
    book.save("tables/formulas.xlsx")


write_atoms()
write_tables()
