"""Files as pyarrow, NumPy, tifffile, Pillow and ASE write them, against what was written."""

import bz2
import datetime
import decimal
import struct
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hyperlat as hl
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tifffile
from PIL import Image

TESTDATA = Path(__file__).parents[2] / "core/pointio/testdata"
UNIT = hl.Box([0, 0], [1, 1])
XY = np.random.default_rng(1).random((3000, 2))
GREY = np.random.default_rng(2).integers(0, 250, (3, 17, 21)).astype(np.uint8)


def with_doubts(call, *args, **options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        result = call(*args, **options)
    return result, "\n".join(str(w.message) for w in raised)


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "brotli", "zstd", "lz4"])
@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("encoding", ["dictionary", "plain", "others"])
def test_pages_of_parquet(tmp_path, compression, version, encoding):
    i = np.arange(len(XY))
    columns = {
        "word": [None if k % 7 == 0 else f"w{k % 5}" for k in i],
        "large": pa.array([2**64 - 1 - int(k % 3) for k in i], pa.uint64()),
        "small": pa.array([None if k < 1500 else -int(k % 4) for k in i], pa.int16()),
        "flag": i % 3 == 0,
    }
    table = pa.table({"x": XY[:, 0], "y": XY[:, 1].astype(np.float32), **columns})
    table = table.cast(table.schema.set(0, table.schema[0].with_nullable(False)))
    others = {"x": "BYTE_STREAM_SPLIT", "word": "DELTA_BYTE_ARRAY", "small": "DELTA_BINARY_PACKED"}
    pq.write_table(
        table,
        tmp_path / "a.parquet",
        compression=compression,
        data_page_version=version,
        use_dictionary=encoding == "dictionary",
        column_encoding=others if encoding == "others" else None,
        data_page_size=500,
        write_batch_size=300,
        row_group_size=1300,
        write_page_checksum=True,
    )
    for name in columns:
        p, _ = with_doubts(hl.read, tmp_path / "a.parquet", UNIT, label=name)
        assert np.array_equal(p.points, np.column_stack([table["x"], table["y"]]))
        want = ["NA" if v is None else str(int(v) if name == "flag" else v) for v in table[name].to_pylist()]
        assert [p.label_names[code] for code in p.label_codes] == want


def test_padded_pages_print_nothing(capfd):
    p = hl.read(TESTDATA / "tables/padded.parquet", UNIT, label="kind")
    assert list(p.labels) == ["oak", "ash", "oak"]
    assert capfd.readouterr().err == ""


DAYS = [datetime.datetime(1969, 12, 31) + datetime.timedelta(days=2 - k // 1000) for k in range(len(XY))]


@pytest.mark.parametrize(
    "times",
    [
        pa.array(DAYS, pa.timestamp("ms")),
        pa.array(DAYS, pa.timestamp("ns", "UTC")),
        pa.array([day.date() for day in DAYS]),
        pa.array([datetime.time(0, 0, 2 - k // 1000, 500) for k in range(len(XY))]),
        pa.array([decimal.Decimal(1 - k // 1000) / 4 for k in range(len(XY))], pa.decimal128(12, 2)),
    ],
    ids=lambda times: str(times.type),
)
@pytest.mark.parametrize("spark", [False, True])
def test_times_divide_parquet(tmp_path, times, spark):
    table = pa.table({"x": XY[:, 0], "y": XY[:, 1], "time": times})
    options = {"use_deprecated_int96_timestamps": spark, "store_decimal_as_integer": spark}
    pq.write_table(table, tmp_path / "a.parquet", **options)
    frames = list(hl.read_frames(tmp_path / "a.parquet", UNIT))
    assert np.array_equal(np.concatenate([p.points for p in frames[::-1]]), XY) and len(frames) == 3


@pytest.mark.parametrize("kind", ["M8[D]", "M8[ns]", "m8[s]"])
def test_times_and_large_labels_in_an_array(tmp_path, kind):
    table = np.zeros(len(XY), [("a", "f8"), ("b", "f8"), ("time", kind), ("id", ">i8")])
    table["a"], table["b"], table["time"] = *XY.T, (np.arange(len(XY)) // 1000).astype(kind)
    table["id"] = 2**60 + np.arange(len(XY)) % 2
    np.save(tmp_path / "a.npy", table)
    frames, _ = with_doubts(list, hl.read_frames(tmp_path / "a.npy", UNIT, label="id"))
    assert [len(p) for p in frames] == [1000] * 3
    assert list(frames[0].label_names) == [str(2**60), str(2**60 + 1)]


@pytest.mark.parametrize("name", ["time", "image"])
def test_times_and_names_divide_a_data_frame(name):
    values = DAYS if name == "time" else [f"{day:%d}.tif" for day in DAYS]
    with pytest.warns(hl.HyperlatWarning, match=rf"\({name}\) has 3 frames"):
        p = hl.Pattern(pd.DataFrame({"x": XY[:, 0], name: values, "y": XY[:, 1]}), UNIT)
    assert np.array_equal(p.points, XY)


@pytest.mark.parametrize(
    ("head", "values", "dim"),
    [
        (struct.pack(">BI", 0, 1001), ">3d", 3),
        (struct.pack("<BI", 1, 3001), "<4d", 3),
        (struct.pack("<BI", 1, 0x40000001), "<3d", 2),
        (struct.pack("<BII", 1, 0xA0000001, 32633), "<3d", 3),
    ],
)
def test_kinds_of_point_in_geoparquet(tmp_path, head, values, dim):
    rows = np.array([[np.nan] * 4, [1, 2, 3, 4], [5, 7, 6, 8]])[:, : int(values[1])]
    shapes = [None] * 40 + [head + struct.pack(values, *row) for row in rows]
    geo = '{"primary_column": "shape", "columns": {"shape": {"encoding": "WKB", "crs": null}}}'
    table = pa.table({"shape": shapes, "mass": [None] * 41 + [2.5, 3.5]}, metadata={"geo": geo})
    pq.write_table(table, tmp_path / "a.parquet")
    p, doubts = with_doubts(hl.read, tmp_path / "a.parquet", weight="mass")
    assert np.array_equal(p.points, rows[1:, :dim]) and list(p.weights) == [2.5, 3.5]
    assert "41 of 43 rows have no position" in doubts


def test_encoding_and_bzip2(tmp_path):
    path = tmp_path / "a.csv.bz2"
    path.write_bytes(bz2.compress("x;y;вид\n0,1;0,2;дуб\n0,5;0,7;ель\n".encode("cp1251")))
    options = {"label": "вид", "encoding": "cp1251"}
    for p in [hl.read(path, UNIT, **options), *hl.read_frames(path, UNIT, **options)]:
        assert list(p.labels) == ["дуб", "ель"]
    with pytest.warns(hl.HyperlatWarning, match="Windows-1252"):
        hl.read(path, UNIT, label=2)
    assert hl.scattering_intensity(hl.read_chunks(path, UNIT, **options), kmax=9).n == 2


@pytest.mark.parametrize(
    ("name", "between"),
    [("species_absent", (1, 2)), ("species_absent", (2, 2)), ("empty_first_frame", None)],
)
@pytest.mark.parametrize("turn", [0, 1, 2])
@pytest.mark.parametrize("workers", [0, 2])
def test_a_mean_leaves_out_frames_that_lack_the_points(name, between, turn, workers):
    frames = list(hl.read_frames(TESTDATA / f"faults/{name}.dump"))
    options = {"r": [1, 3, 4.9], "between": between}
    with ThreadPoolExecutor(2) as pool:
        turned = frames[turn:] + frames[:turn]
        mean, doubts = with_doubts(hl.k_function, iter(turned), executor=pool if workers else None, **options)
    alone, _ = with_doubts(hl.k_function, frames[2], **options)
    assert mean.patterns == 2 and np.allclose(mean.value, alone.value)
    assert "1 of the 3 patterns lack" in doubts
    with pytest.raises(ValueError, match="no label"):
        hl.k_function(frames[1:], between=(1, 3))


def test_labels_in_two_normal_forms_are_one():
    p = hl.Pattern(XY[:3], UNIT, labels=["e\u0301", "\u00e9", "a"])
    assert list(p.labels) == ["\u00e9", "\u00e9", "a"] and len(p.select("e\u0301")) == 2


def test_a_slab_that_leaves_its_cell_as_ase_writes_it(tmp_path):
    build, io = pytest.importorskip("ase.build"), pytest.importorskip("ase.io")
    slab = build.fcc111("Cu", (3, 3, 4), vacuum=1)
    slab.positions[:, 2] -= 3
    io.write(tmp_path / "a.extxyz", slab)
    p, doubts = with_doubts(hl.read, tmp_path / "a.extxyz")
    assert np.allclose(p.points[:, 2], slab.positions[:, 2]) and "centred" in doubts
    assert p.window.volume == pytest.approx(slab.get_volume())


@pytest.mark.parametrize("bits", [3, 6, 10, 12, 14])
def test_packed_samples(tmp_path, bits):
    values = (GREY.astype(int) * 67 % 2**bits).astype(np.uint8 if bits < 8 else np.uint16)
    tifffile.imwrite(tmp_path / "a.tif", values, bitspersample=bits, photometric="minisblack")
    assert np.array_equal(hl.read_field(tmp_path / "a.tif").values, values)


@pytest.mark.parametrize("options", [0, 4])
def test_fax_with_and_without_fill_bits(tmp_path, options):
    bits = np.random.default_rng(3).random((90, 301)) < np.linspace(0, 1, 90)[:, None]
    Image.fromarray(bits).save(tmp_path / "a.tif", compression="group3", tiffinfo={292: options, 278: 32})
    assert np.array_equal(hl.read_field(tmp_path / "a.tif").flags, bits)


@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
@pytest.mark.parametrize("kind", [{}, {"imagej": True}, {"ome": True}])
def test_one_slice_that_pillow_saves_of_a_stack(tmp_path, compression, kind):
    tifffile.imwrite(tmp_path / "a.tif", GREY, photometric="minisblack", metadata={"axes": "ZYX"}, **kind)
    with Image.open(tmp_path / "a.tif") as stack:
        stack.save(tmp_path / "b.tif", compression=compression, description=stack.tag_v2[270])
    field, doubts = with_doubts(hl.read_field, tmp_path / "b.tif")
    assert np.array_equal(field.values, GREY[0]) and "planes are missing" in doubts


UNITS = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 250, "PhysicalSizeYUnit": "nm"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"metadata": {"axes": "TYX"}}, "frames in time"),
        ({"metadata": {"axes": "EYX"}}, 'axis "E"'),
        ({"extratags": [(274, "H", 1, 3)]}, "orientation 3"),
        ({"extratags": [(33550, "d", 3, (30, 20, 0))]}, "[unknown 20 30]"),
        ({"ome": True, "metadata": {"axes": "ZYX", **UNITS}}, "[unknown 0.25 0.5] µm"),
        ({"imagej": True, "metadata": {"axes": "ZYX", "unit": "nm", "zunit": "um"}}, "[1000 1 1] nm"),
        ({"resolution": (300, 100)}, "as 3:1"),
    ],
)
def test_tags_that_change_the_meaning(tmp_path, options, words):
    tifffile.imwrite(tmp_path / "a.tif", GREY, photometric="minisblack", **options)
    field, doubts = with_doubts(hl.read_field, tmp_path / "a.tif")
    assert np.array_equal(field.values, GREY) and words in doubts


@pytest.mark.parametrize("suffix", ["png", "bmp", "jpg", "tif"])
def test_oblong_pixels(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(GREY[0]).save(path, dpi=(254, 127))
    assert "as 2:1" in with_doubts(hl.read_field, path, spacing=0.5)[1]
    assert "square" not in with_doubts(hl.read_field, path, spacing=[2, 1])[1]


def test_planes_in_the_order_that_ome_gives(tmp_path):
    planes = "".join(f'<TiffData IFD="{page}" FirstZ="{z}"/>' for page, z in enumerate([2, 0, 1]))
    text = f'<OME><Image><Pixels SizeZ="3" SizeC="1" SizeT="1">{planes}</Pixels></Image></OME>'
    tifffile.imwrite(tmp_path / "a.tif", GREY, photometric="minisblack", description=text, metadata=None)
    assert np.array_equal(hl.read_field(tmp_path / "a.tif").values, GREY[[1, 2, 0]])


@pytest.mark.parametrize("missing", [np.nan, -3.4028234663852886e38, 0.1])
def test_no_data_is_masked(tmp_path, missing):
    values = np.where(GREY[0] < 20, missing, GREY[0]).astype(np.float32)
    tifffile.imwrite(tmp_path / "a.tif", values, extratags=[(42113, "s", 0, repr(missing))])
    field, doubts = with_doubts(hl.read_field, tmp_path / "a.tif")
    assert field.mean == pytest.approx(GREY[0][GREY[0] >= 20].mean()) and "masked" in doubts


def test_no_data_as_one_of_two_phases(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", GREY[0] % 2, extratags=[(42113, "s", 0, "0")])
    field, doubts = with_doubts(hl.read_field, tmp_path / "a.tif")
    assert field.mean == pytest.approx((GREY[0] % 2).mean()) and "taken as a phase" in doubts
