"""Other libraries' windows, as the core takes them. They are known by their methods, and not imported."""

from typing import Any

import numpy as np

from ._codec import Floats, floats


def foreign_window(value: Any) -> dict[str, Any] | None:
    """Returns a freud box or a shapely geometry as a window, and None for anything else."""
    kind = type(value)
    if hasattr(kind, "to_matrix") and hasattr(kind, "is2D"):
        return _from_freud(value)
    return _from_shape(value.__geo_interface__) if hasattr(kind, "__geo_interface__") else None


def _from_freud(box: Any) -> dict[str, Any]:
    """A freud box is centred on the origin, and its matrix has the edges as columns."""
    dim = 2 if box.is2D else 3
    basis = floats(box.to_matrix(), "the box")[:dim, :dim].T
    origin, periodic = -basis.sum(axis=0) / 2, [bool(flag) for flag in box.periodic[:dim]]
    return cell_window(basis, origin, periodic)


def cell_window(basis: Floats, origin: Floats, periodic: list[bool]) -> dict[str, Any]:
    """Returns the window that the rows of a basis span: a box if they lie along the axes."""
    if np.array_equal(basis, np.diag(np.abs(np.diag(basis)))):
        return {"type": "box", "lower": origin, "upper": origin + np.diag(basis), "periodic": periodic}
    return {"type": "cell", "basis": basis, "origin": origin, "periodic": periodic}


def _from_shape(shape: dict[str, Any]) -> dict[str, Any]:
    kind, coordinates = shape.get("type"), shape.get("coordinates")
    if kind not in ("Polygon", "MultiPolygon") or not coordinates:
        raise ValueError(
            f"the window is {'an empty' if kind in ('Polygon', 'MultiPolygon') else 'a'} {kind}; "
            "give one polygon or multipolygon that has an area, such as the union of several"
        )
    # In each piece the outline comes first. Heights are left out, as in shapely's own areas.
    parts = [coordinates] if kind == "Polygon" else coordinates
    pieces = [[floats(ring, "a ring")[:, :2] for ring in part] for part in parts]
    (first, *outlines), holes = [piece[0] for piece in pieces], [ring for p in pieces for ring in p[1:]]
    (left, bottom), (right, top) = lower, upper = first.min(axis=0), first.max(axis=0)
    # More methods are open to a box than to a polygon. A ring that crosses itself has a slanted side.
    corners = {(left, bottom), (right, bottom), (right, top), (left, top)}
    if not outlines + holes and set(map(tuple, first)) == corners and not np.diff(first, axis=0).all(1).any():
        return {"type": "box", "lower": lower, "upper": upper}
    return {"type": "polygon", "vertices": first, "holes": holes, "pieces": outlines}
