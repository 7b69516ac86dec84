"""The base of everything that can show itself."""

from typing import TYPE_CHECKING

from ._object import Object
from ._plot import draw
from ._run import quietly

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Object):
    """Prints a summary, displays itself in Jupyter, plots, pickles, and converts by `to_dict`."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws with matplotlib: the main panel on ``ax``, or all panels in a new figure.

        Returns the main panel's axes. What lies outside an estimate's valid range is left out.
        """
        return draw(quietly("card", result=self)["figures"], ax)

    def __repr__(self) -> str:
        return str(quietly("text", result=self))

    def _repr_html_(self) -> str:
        return str(quietly("html", result=self))
