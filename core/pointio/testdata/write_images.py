"""Writes images/ as other programs do. It needs tifffile, imagecodecs and Pillow.

A file's name starts with the kind of its values, which field_test.go computes too.
"""

from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

FOLDER = Path(__file__).with_name("images")
PAGE, ROW, COLUMN = np.indices((3, 18, 21))
BYTE = ((50 * PAGE + 7 * ROW + COLUMN**2) % 251).astype(np.uint8)
BIT = BYTE % 3 == 0
WORD = BYTE.astype(np.uint16) * 261
SIGNED = (BYTE.astype(np.int32) - 100) * 131
REAL = (BYTE - 100.0) / 8
GREYS = np.tile(np.arange(256, dtype=np.uint16) * 257, (3, 1))
FIRE = GREYS * np.array([[1], [0], [0]], np.uint16)


def tiff(name: str, array: Any, **options: Any) -> None:
    tifffile.imwrite(FOLDER / f"{name}.tif", array, **{"photometric": "minisblack", **options})


def stacks() -> None:
    imagej = {"imagej": True, "metadata": {"axes": "ZYX"}}
    tiff("byte_plain", BYTE)
    tiff("byte_packbits", BYTE, compression="packbits", rowsperstrip=5)
    tiff("byte_tiles_lzw", BYTE, compression="lzw", tile=(16, 16), predictor=True)
    tiff("byte_imagej_lut", BYTE, colormap=FIRE, photometric=None, **imagej)
    tiff("byte_imagej_big_endian", BYTE, byteorder=">", **imagej)
    tiff("byte_imagej_one_directory", BYTE, truncate=True, **imagej)
    tiff("byte_white_is_zero", BYTE, photometric="miniswhite")
    tiff("byte_ome", BYTE, ome=True, metadata={"axes": "ZYX"})
    tiff("byte_grey_planes", np.stack([BYTE] * 3, 1), photometric="rgb", planarconfig="separate")
    tiff("bit_plain", BIT, photometric="miniswhite")
    tiff("word_big_endian_deflate", WORD, byteorder=">", compression="zlib", predictor=True)
    tiff("word_bigtiff_zstd", WORD, bigtiff=True, compression="zstd", rowsperstrip=7)
    tiff("signed_16", SIGNED.astype(np.int16), compression="lzw", predictor=True)
    tiff("signed_32", SIGNED, compression="zlib", predictor=True)
    tiff("real_32_predicted", REAL.astype(np.float32), compression="zlib", predictor=True)
    tiff("real_64_big_endian", REAL, byteorder=">", compression="zlib", predictor=True, tile=(16, 32))
    tiff("real_imagej", REAL.astype(np.float32), **imagej)
    with tifffile.TiffWriter(FOLDER / "byte_thumbnail.tif") as file:
        file.write(BYTE[0, ::4, ::4], subfiletype=1, metadata=None)
        file.write(BYTE, photometric="minisblack", metadata=None)
    np.save(FOLDER / "signed_fortran.npy", np.asfortranarray(SIGNED.astype(">i2")))
    np.save(FOLDER / "bit_bool.npy", BIT)


def pictures() -> None:
    grey, bits = Image.fromarray(BYTE[0]), Image.fromarray(BIT[0])
    reversed_palette = Image.fromarray(255 - BYTE[0])
    reversed_palette.putpalette(np.repeat(np.arange(255, -1, -1), 3).tolist())
    for name, image in {
        "byte_grey.png": grey,
        "byte_rgb.png": grey.convert("RGB"),
        "byte_opaque.png": grey.convert("LA"),
        "byte_palette.png": reversed_palette,
        "byte_palette.tif": reversed_palette,
        "byte_rgba.tif": grey.convert("RGBA"),
        "byte_grey.bmp": grey,
        "word_grey.png": Image.fromarray(WORD[0]),
        "bit_grey.png": bits,
        "bit_two_levels.png": Image.fromarray(np.where(BIT[0], 200, 30).astype(np.uint8)),
    }.items():
        image.save(FOLDER / name)
    bits.save(FOLDER / "bit_group3.tif", compression="group3")
    bits.save(FOLDER / "bit_group4.tif", compression="group4")


def others() -> None:
    colours = Image.fromarray(np.moveaxis(BYTE, 0, -1))
    for suffix in ("png", "jpg", "tif"):
        colours.save(FOLDER / f"other_colour.{suffix}")
    colours.quantize(64).save(FOLDER / "other_colour_palette.png")
    Image.fromarray(np.moveaxis(BYTE[[0, 0, 0, 1]], 0, -1)).save(FOLDER / "other_transparent.png")
    labels = Image.fromarray((COLUMN[0] // 7).astype(np.uint8))
    labels.putpalette([0, 0, 0, 255, 0, 0, 0, 255, 0])
    labels.save(FOLDER / "other_labels.png")
    Image.new("L", (9, 9), 7).save(FOLDER / "other_constant.png")
    tiff("other_channels", np.stack([BYTE] * 2, 1), imagej=True, metadata={"axes": "ZCYX"})
    tiff("other_four_axes", np.stack([BYTE] * 2))
    tiff("other_jpeg", BYTE[0], compression="jpeg")
    calibration = {"axes": "ZYX", "spacing": 2.5, "unit": "um"}
    tiff("other_calibrated", BYTE, imagej=True, resolution=(4, 2), metadata=calibration)
    with tifffile.TiffWriter(FOLDER / "other_unequal.tif") as file:
        file.write(BYTE[0])
        file.write(BYTE[0, :9])


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    stacks()
    pictures()
    others()
