"""Takes apart what people hold points in: arrays, tables and the frames of simulations."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arguments import MISSING_LABEL, label_name
from ._codec import Floats, floats
from ._errors import warn
from ._foreign import cell_window
from ._systems import System, in_plane, reader_of

# A name, numbers, and the words that those stand for, if any.
_Column = tuple[str, Floats, list[str]]


def pattern_request(points: Any, window: Any, labels: Any, weights: Any) -> tuple[str, dict[str, Any]]:
    """Returns the operation that makes a pattern of the points, and its options."""
    if read := reader_of(points):
        return _system_request(read(points), window, labels, weights)
    _refuse_mistakes(points, window)
    points = unwrapped(points)
    names = column_names(points)
    if names is None:
        array = floats(points, "points", copy=True)
        array = in_plane(array) if getattr(window, "is2D", False) else array
        return "pattern", {"points": array, "window": window, **_marks(labels, weights)}
    taken = [mark for mark in (labels, weights) if isinstance(mark, str | int)]
    for name in taken:
        if name not in names:
            raise ValueError(f"the table has no column {name!r}; it has {', '.join(map(repr, names))}")
    marks = _marks(*(points[mark] if isinstance(mark, str | int) else mark for mark in (labels, weights)))
    columns = _geometry(points) if hasattr(type(points), "get_coordinates") else None
    columns = columns or _columns(points, [name for name in names if name not in taken])
    table = {key: [column[i] for column in columns] for i, key in enumerate(("names", "columns", "words"))}
    return "table_pattern", {**table, "window": window, **marks}


def _system_request(system: System, window: Any, labels: Any, weights: Any) -> tuple[str, dict[str, Any]]:
    positions = floats(system.positions, "the positions", copy=True)
    marks = _marks(system.labels if labels is None else labels, weights)
    basis, origin = floats(system.basis, "the cell"), floats(system.origin, "the cell's origin")
    periodic = list(map(bool, system.periodic))
    if system.dim == 2:
        window = cell_window(basis[:2, :2], origin[:2], periodic[:2]) if window is None else window
        return "pattern", {"points": in_plane(positions), "window": window, **marks}
    cell = {"basis": basis, "origin": origin, "periodic": periodic}
    return "atoms_pattern", {"points": positions, "window": window, **cell, **marks}


def unwrapped(points: Any) -> Any:
    """Returns what xarray holds: columns if they have names, and otherwise its array. Others stay."""
    if hasattr(type(points), "data_vars"):  # A Dataset may have x and y among its coordinates.
        return {name: column.data for name, column in points.variables.items() if column.ndim > 0}
    if not hasattr(type(points), "dims") or not hasattr(type(points), "coords"):
        return points
    for axis, dim in reversed(list(enumerate(points.dims if points.ndim == 2 else ()))):
        names = points.coords[dim].values.tolist() if dim in points.coords else []
        # Names down the first axis are more often those of the points.
        named = {str(name).lower() for name in names} >= {"x", "y"} if axis == 0 else names
        if named and all(isinstance(name, str) for name in names):
            return {name: points.isel({dim: i}).data for i, name in enumerate(names)}
    return points.data


def _refuse_mistakes(points: Any, window: Any) -> None:
    if isinstance(points, str | os.PathLike):
        raise ValueError(f"Pattern takes points; to read a file, use hl.read({os.fspath(points)!r})")
    if window is None or not (isinstance(window, list | tuple) or hasattr(type(window), "__array__")):
        return
    try:
        separate = np.ndim(points) == 1 and np.shape(points) == np.shape(window)
    except ValueError:  # They are ragged, which has an error of its own.
        return
    if separate:
        raise ValueError(
            "Pattern takes one array with a row for each point, and then the window, as in "
            "hl.Pattern(np.column_stack([x, y]), hl.Box(lower, upper))"
        )


def column_names(table: Any) -> list[Any] | None:
    """Returns the names of a table's columns, or None if it is no table."""
    if isinstance(table, np.ndarray):
        return None if table.dtype.names is None else list(table.dtype.names)
    if isinstance(table, Mapping):
        return list(table)
    if hasattr(type(table), "get_coordinates") and not hasattr(table, "columns"):  # a GeoSeries
        return []
    names = getattr(table, "column_names", getattr(table, "columns", None))
    return None if names is None else list(names)


def _columns(table: Any, names: list[Any]) -> list[_Column]:
    """Returns columns as numbers. One of another type is an error if it is a coordinate."""
    columns = []
    for name in dict.fromkeys(names):
        values = np.asarray(table[name])
        if values.ndim not in (1, 2) or np.ma.is_masked(table[name]):
            floats(table[name], f"the column {name!r}")  # It refuses masked values.
            continue
        # A field may be a vector, and a DataFrame may repeat a name.
        parts = [values] if values.ndim == 1 else list(values.T)
        is_vector = values.ndim == 2 and names.count(name) == 1
        for i, part in enumerate(parts):
            try:
                numbers, words = floats(part, "a column"), list[str]()
            except ValueError:
                numbers, words = _numbered(part)
            columns.append((f"{name}[{i}]" if is_vector else str(name), numbers, words))
    return columns


def _numbered(values: Any) -> tuple[Floats, list[str]]:
    """Returns the place of each text or time among the different ones, and those, if they repeat as
    the frames of a table do. Otherwise it returns NaN for each, and no words."""
    places: dict[Any, int] = {}
    try:
        if values.dtype == object:
            codes = np.array([places.setdefault(value, len(places)) for value in values])
            different = list(places)
        else:
            distinct, codes = np.unique(values, return_inverse=True)
            different = list(distinct)
        if 2 * len(different) <= len(values):
            return codes.astype(np.float64), [label_name(value) for value in different]
    except TypeError:  # Lists and the like cannot be compared.
        pass
    return np.full(len(values), np.nan), []


def _geometry(table: Any) -> list[_Column]:
    """Returns the coordinates of GeoPandas' points, under names that say if they are degrees."""
    if not (table.geom_type == "Point").all():
        raise ValueError("the table has geometries other than points; keep the points, or pass its .centroid")
    xyz = floats(table.get_coordinates(include_z=bool(table.has_z.all())), "the geometry")
    is_degrees = table.crs is not None and table.crs.is_geographic
    unit = " (deg)" if is_degrees else ""
    return [(axis + unit, np.array(values), []) for axis, values in zip("xyz", xyz.T, strict=False)]


def _marks(labels: Any, weights: Any) -> dict[str, Any]:
    for name, mark in (("labels", labels), ("weights", weights)):
        if mark is not None and np.ndim(mark) != 1:
            raise ValueError(f"{name} must hold one value for each point, or name a column of a table")
    marks: dict[str, Any] = {"weights": None if weights is None else floats(weights, "weights", copy=True)}
    if labels is None:
        return marks
    each = np.asarray(labels)
    if np.ma.is_masked(labels) or each.dtype == object:
        each = np.array([label_name(label) for label in getattr(labels, "tolist", each.tolist)()], dtype=str)
    values, codes = np.unique(each, return_inverse=True)
    names = [label_name(value) for value in values.tolist()]
    if MISSING_LABEL in names and MISSING_LABEL not in np.asarray(labels, dtype=object).astype(str):
        warn([f"some points have no label, and got the label {MISSING_LABEL!r}"])
    return {**marks, "label_names": names, "label_codes": codes.astype(np.float64)}
