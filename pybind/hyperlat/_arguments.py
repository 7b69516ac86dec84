"""Options as people give them, and the right call for the commonest mistakes."""

import math
import numbers
import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._foreign import foreign_window
from ._object import Object
from ._systems import frames_in, reader_of

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]

# The label of a point that has none, as in files.
MISSING_LABEL = "NA"


def label_name(label: Any) -> str:
    """Returns a label as the core holds it: as text, in which 1.0 is 1."""
    if isinstance(label, str):
        return str(label)
    if isinstance(label, bytes):
        return label.decode(errors="replace")
    if label is None or type(label).__name__ in ("NAType", "NaTType"):
        return MISSING_LABEL
    if isinstance(label, numbers.Real) and not isinstance(label, bool):
        if math.isnan(label):
            return MISSING_LABEL
        if math.isfinite(label) and label == math.floor(label):
            return str(math.floor(label))
    return str(label)


def _refuse_stream(value: Any, kind: str) -> None:
    """Raises an error for an iterator or a trajectory. The core has its own for a list."""
    is_array = isinstance(value, list | tuple | dict | Object) or hasattr(type(value), "__array__")
    if isinstance(value, Iterable) and not is_array:
        raise ValueError(
            f"this takes one {kind}, and no list or frames ({type(value).__name__}); call it for each"
        )


def check_pattern(value: Any) -> None:
    """Raises an error that shows the right call, if points or a file stand for a pattern."""
    if getattr(type(value), "_class", None) == "pattern" or frames_in(value) is not None:
        return
    if reader_of(value):
        raise ValueError(f"a pattern is needed, not {type(value).__name__}; pass hl.Pattern(atoms)")
    if isinstance(value, list | tuple) and value and not isinstance(value[0], numbers.Real):
        value = value[0]  # one of several patterns or frames, or a row of points
        if reader_of(value):
            return
    kind = type(value).__name__
    if isinstance(value, str | os.PathLike):
        raise ValueError(f"a pattern is needed, not a file's name; pass hl.read({os.fspath(value)!r})")
    if hasattr(type(value), "_in_chunks"):
        raise ValueError(
            "a whole pattern is needed; only hyperuniformity_verdict and scattering_intensity take chunks, "
            "of one pattern at a time"
        )
    if isinstance(value, Object) and value._class == "model":
        raise ValueError(
            "a pattern is needed, not a model; pass model.sample(window), or for the theory call "
            "the model's own method, as in model.k_function(r)"
        )
    if isinstance(value, Object) and value._class == "packing":
        raise ValueError("a pattern is needed, not particles; pass particles.centers()")
    if isinstance(value, Object) and value._class == "field":
        raise ValueError("a pattern is needed, not a field; pass field.centers(), or see hl.spectral_density")
    is_table = isinstance(value, dict) and "points" not in value
    if is_table or isinstance(value, list | tuple) and value or hasattr(type(value), "__array__"):
        raise ValueError(
            f"a pattern is needed, not bare points ({kind}); join them with the window in which they were "
            "observed, as in hl.Pattern(points, hl.Box(lower, upper)), or for an image pass hl.Field(array)"
        )


def check_field(value: Any) -> None:
    """Raises an error that shows the right call, if an array or a file stands for a field."""
    if isinstance(value, str | os.PathLike):
        raise ValueError(f"a field is needed, not a file's name; pass hl.read_field({os.fspath(value)!r})")
    if hasattr(type(value), "__array__"):
        raise ValueError(f"a field is needed, not a bare {type(value).__name__}; pass hl.Field(array)")
    if isinstance(value, Object) and value._class == "packing":
        raise ValueError("a field is needed, not particles; their correlations are in hl.spectral_density")
    if hasattr(type(value), "_in_chunks"):
        raise ValueError("a field is needed, not a pattern in chunks; pass hl.Field(array)")
    _refuse_stream(value, "field")


def _window(value: Any) -> Any:
    if isinstance(value, Object | dict):
        return value
    if window := foreign_window(value):
        return window
    raise ValueError(
        f"window is a {type(value).__name__}; give a window such as hl.Box(lower, upper), as in "
        "hl.Box([0, 0], [10, 10]), or a freud box or a shapely polygon"
    )


def _seed(value: Any) -> Any:
    """Returns a seed, drawn from NumPy's generator if it is one, so that the result can report it."""
    if isinstance(value, np.random.SeedSequence | np.random.BitGenerator):
        value = np.random.default_rng(value)
    if isinstance(value, np.random.Generator):
        return int(value.integers(1 << 53))
    if isinstance(value, np.random.RandomState):
        return int(value.randint(1 << 53, dtype=np.int64))
    return value


def prepare(name: str, value: Any) -> Any:
    """Returns an operation's option as the core takes it."""
    if value is None:
        return None
    if name == "pattern":
        check_pattern(value)
        _refuse_stream(value, "pattern")
    elif name == "field":
        check_field(value)
    elif name == "window":
        return _window(value)
    elif name == "seed" and type(value) is not int:
        return _seed(value)
    elif name == "path" and isinstance(value, str | bytes | os.PathLike):
        # A file's name need not be UTF-8, and JSON must.
        return {"$bytes": os.fsencode(os.path.expanduser(value)).hex()}
    return value
