"""Converts between Python values and the C API's JSON and named arrays."""

import json
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import MAX_NDIM, Arrays, Reply
from ._object import FORMAT, Object, restore

Floats = NDArray[np.float64]

# Longer lists of numbers cross as arrays.
_SHORT_LIST = 16
# The fields of a box, which most calls carry, are quicker as lists even if they are arrays.
_BOX_FIELDS = ("lower", "upper", "periodic")
_LITERALS = (bool, str)


def floats(value: Any, name: str, *, copy: bool = False) -> Floats:
    """Returns an array-like as a contiguous float64 array, and refuses to drop any part of it."""
    if type(value) is np.ndarray and value.dtype == np.float64 and not copy:
        flags = value.flags
        if flags.c_contiguous and flags.aligned:
            return value
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has {np.sum(value.mask)} masked values; remove or fill them")
    try:
        array = np.asarray(value)
        if value is None or array.dtype.kind not in "biufO":
            raise TypeError(f"it holds {'None' if value is None else array.dtype}")
        if array.size >= 1 << 36:
            raise ValueError(f"it has {array.size} values, more than fit in memory")
        converted = np.array(array, np.float64, order="C") if copy else array
        return np.require(converted, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def encode(options: Mapping[str, Any]) -> tuple[bytes, Arrays]:
    """Returns options as JSON and arrays. None stands for the core's default."""
    arrays: Arrays = {}

    def convert(value: Any, name: str) -> Any:
        # The commonest kinds come first, since checks against abstract classes are slow.
        kind = type(value)
        if value is None or kind is int or isinstance(value, _LITERALS):
            return value
        if kind is float and math.isfinite(value):
            return value
        if kind is dict:
            return {str(key): convert(item, str(key)) for key, item in value.items()}
        if kind is np.ndarray:
            return convert_array(value, name)
        if isinstance(value, Object):
            return {"$class": value._class, **convert(value._fields, name)}
        if isinstance(value, np.bool_):
            return bool(value)
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, numbers.Real):
            return float(value) if math.isfinite(value) else {"$float": str(float(value))}
        if isinstance(value, Mapping):
            return convert(dict(value), name)
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, list | tuple) and (
            len(value) <= _SHORT_LIST or not isinstance(value[0], numbers.Real)
        ):
            return [convert(item, name) for item in value]
        return convert_array(value, name)

    def convert_array(value: Any, name: str) -> Any:
        flags = isinstance(value, np.ndarray) and value.dtype == np.bool_
        array = np.require(value, requirements=["C", "E"]) if flags else floats(value, name)
        if array.ndim == 0:
            return convert(array.item(), name)
        if name in _BOX_FIELDS and array.ndim == 1 and array.size <= _SHORT_LIST:
            return [convert(item, name) for item in array.tolist()]
        if array.ndim > MAX_NDIM:
            raise ValueError(f"{name} has the shape {array.shape}, with too many axes")
        key = f"{name}.{len(arrays)}".encode("ascii", "replace").decode().replace("\0", "?")
        arrays[key] = array
        return {"$array": key}

    return json.dumps(convert(options, "options")).encode(), arrays


def decode(reply: Reply) -> Any:
    """Returns a reply as Python values."""
    text, arrays = reply

    def build(entries: dict[str, Any]) -> Any:
        if "$array" in entries:
            return arrays[entries["$array"]]
        if "$float" in entries:
            return float(entries["$float"])
        if "$class" in entries:
            return restore(FORMAT, entries.pop("$class"), entries)
        return entries

    return json.loads(text, object_hook=build)
