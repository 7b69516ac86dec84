"""The base of everything that can show itself."""

from typing import TYPE_CHECKING, Any

from ._object import Object
from ._plot import draw
from ._run import quietly

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Object):
    """Prints a summary, displays itself in Jupyter, plots, pickles, and converts by `to_dict`."""

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws with matplotlib: the main panel on ``ax``, or all panels in a new figure.

        Keywords such as ``color``, ``label`` or ``linewidth`` go to the marks of the
        data, ``cmap``, ``norm``, ``vmin`` and ``vmax`` to images, and ``figsize`` to a new figure.
        Returns the main panel's axes. What lies outside an estimate's valid range is left out.
        """
        return draw(quietly("card", result=self)["figures"], ax, style)

    def to_frame(self) -> Any:
        """Returns the result's table as a pandas DataFrame, with the columns of ``--csv``."""
        columns = quietly("table", result=self)
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame needs pandas; run: pip install pandas") from error
        return pandas.DataFrame({column["name"]: column["values"] for column in columns})

    def __repr__(self) -> str:
        return str(quietly("text", result=self))

    def _repr_html_(self) -> str:
        return str(quietly("html", result=self))
