"""The model of grains. docs/grains.md is its guide."""

from numpy.typing import ArrayLike

from ._codec import Floats, floats
from ._model import Model


class Grains(Model, type="grains"):
    """The places and sizes of grains together, which ``fit(p, "grains")`` makes from centroids and volumes.

    `cells` draws Laguerre cells that fill a box or a torus, and `sample` their centroids, with the
    volumes as weights. It holds no grains, only summaries: ``model``, the `Reconstruction` of the
    centroids; ``sizes``, the quantiles of the relative volume at ``levels``; the standard deviation
    ``faces_sd`` of the number of faces; the mean ``sphericity``; the ``correlation`` of neighbours'
    log volumes; and the rows of the ``stretch``, if there is one. The constructor takes these back.

    >>> torus = hl.Box([0, 0], [20, 20], periodic=True)
    >>> specimen = hl.Poisson(2, 1).sized(spread=0.7).sample(torus, seed=1)
    >>> c = hl.fit(specimen, "grains").model.cells(hl.Box([0, 0], [30, 10]), seed=2)
    >>> print(f"{c.volume.sum():.3f} {c.volume.std() / c.volume.mean():.1f}")
    300.000 0.7
    """

    model: Model
    levels: Floats
    sizes: Floats
    faces_sd: float
    sphericity: float
    correlation: float
    stretch: Floats | None

    def __init__(
        self,
        model: Model,
        *,
        levels: ArrayLike,
        sizes: ArrayLike,
        faces_sd: float,
        sphericity: float,
        correlation: float,
        stretch: ArrayLike | None = None,
    ) -> None:
        self._make(
            model=model,
            levels=floats(levels, "levels"),
            sizes=floats(sizes, "sizes"),
            faces_sd=faces_sd,
            sphericity=sphericity,
            correlation=correlation,
            stretch=None if stretch is None else floats(stretch, "stretch").ravel(),
        )
