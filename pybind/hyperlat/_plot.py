"""Draws the core's figures with matplotlib."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Figure = dict[str, Any]


def draw(figures: Sequence[Figure], ax: "Axes | None") -> "Axes":
    """Draws the first figure on ax, or all of them in a new matplotlib figure."""
    if not figures:
        raise ValueError("this result has no figure; print it instead")
    if ax is not None:
        _draw_one(figures[0], ax)
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plotting needs matplotlib; run: pip install matplotlib") from error
    columns = 2 if len(figures) == 4 else min(len(figures), 3)
    rows = -(-len(figures) // columns)
    page = pyplot.figure(figsize=(5 * columns, 3.8 * rows), layout="constrained")
    for i, figure in enumerate(figures, 1):
        _draw_one(figure, page.add_subplot(rows, columns, i))
    return page.axes[0]


def _text(label: str) -> str:
    return label.replace("$", r"\$")


def _draw_one(figure: Figure, ax: "Axes") -> None:
    if figure["logx"]:
        ax.set_xscale("log", nonpositive="mask")
    if figure["logy"]:
        ax.set_yscale("log", nonpositive="mask")
    for layer in figure["layers"]:
        if len(layer["x"]):
            _draw_layer(layer, ax)
    if figure["logx"]:
        _thin_labels(ax)
    ax.set_title(_text(figure["title"]), fontsize="medium")
    ax.set_xlabel(_text(figure["xlabel"]))
    ax.set_ylabel(_text(figure["ylabel"]))
    if figure["equal"]:
        ax.set_aspect("equal")
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")


def _thin_labels(ax: "Axes") -> None:
    """Labels a short logarithmic x axis with a few plain numbers; matplotlib's own would collide."""
    from matplotlib import ticker

    left, right = ax.get_xlim()
    if right < 30 * left:
        locator = ticker.LogLocator(subs=(1, 2, 5)) if right > 4 * left else ticker.MaxNLocator(5)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())


def _draw_layer(layer: dict[str, Any], ax: "Axes") -> None:
    kind, x, y = layer["kind"], layer["x"], layer.get("y", np.empty(0))
    style: dict[str, Any] = {"color": f"C{layer['color']}", "label": _text(layer["label"]) or None}
    if kind == "line":
        ax.plot(x, y, **style)
    elif kind == "reference":
        ax.plot(x, y, "--", linewidth=1, **{**style, "color": "0.45"})
    elif kind == "band":
        ax.fill_between(x, layer["lower"], layer["upper"], alpha=0.25, linewidth=0, **style)
    elif kind == "bars":
        ax.stairs(y, x, fill=True, alpha=0.6, **style)
    elif kind == "image":
        image = ax.pcolormesh(x, y, layer["z"].reshape(len(x), len(y)).T, shading="nearest", rasterized=True)
        ax.figure.colorbar(image, ax=ax, label=style["label"])
    else:
        if "lower" in layer:
            ax.vlines(x, layer["lower"], layer["upper"], color=style["color"], linewidth=0.8)
        ax.plot(x, y, "o", markersize=min(4, max(1, 70 / np.sqrt(len(x)))), markeredgewidth=0, **style)
