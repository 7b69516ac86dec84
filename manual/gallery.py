"""Draws the README's figure and the gallery, whose page it writes too."""

import re
import warnings
from typing import NamedTuple

import hyperlat as hl
import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from .figures import DOCS, save

INTRODUCTION = """# Gallery

Each model is simulated in the plane, at a mean spacing of about 1. Beside a piece of a sample is its
structure factor S(k), averaged over directions: estimated from samples (dots), and exact where that is
known (line). The line leaves out Bragg peaks, and triangles mark values above the frame. A pattern is
hyperuniform if S goes to 0 on the left. `make figures` draws this page.
"""


class Entry(NamedTuple):
    title: str
    code: str
    remark: str
    # Models whose samples cost N³ get a smaller square.
    side: float = 60.4


SECTIONS = {
    "[Perturbed lattices](models.md)": [
        Entry("Gaussian", "hl.GaussianLattice(2, 0.2)", "Class I, with Bragg peaks."),
        Entry(
            "Correlated Gaussian",
            "hl.GaussianLattice(2, 0.32, range=2.5)",
            "Class I; neighbours move together.",
        ),
        Entry("Uniform", "hl.UniformLattice(2, a=1)", "Class I, with its peaks cloaked."),
        Entry(
            "Correlated uniform",
            "hl.UniformLattice(2, a=1, range=2.5)",
            "Class I; cloaked, though neighbours move together.",
        ),
        Entry("Cauchy", "hl.StableLattice(2, alpha=1, scale=0.15)", "Class II: S rises as k."),
        Entry("Fejér", "hl.FejerLattice(2)", "Class II, and cloaked."),
        Entry("Pareto", "hl.ParetoLattice(2, alpha=0.5, scale=0.02)", "Class III: S rises as √k."),
    ],
    "[Other hyperuniform models](other-models.md)": [
        Entry("Matched lattice", "hl.MatchedLattice(2, rho=3)", "Class I; a subset of random points."),
        Entry("Ginibre", "hl.Ginibre()", "Class I; eigenvalues of a random matrix.", 30),
        Entry("Fermi sphere", 'hl.Determinantal(2, "fermi-sphere")', "Class II; determinantal.", 21),
        Entry("Fermi cube", 'hl.Determinantal(2, "fermi-cube")', "Class II; the uniform lattice's dual.", 21),
        Entry(
            "Equal cells",
            "hl.Poisson(2, 1).sized()",
            "Class I; the centroids of [cells of equal area](grains.md#sizes-without-a-specimen).",
        ),
        Entry("Stealthy", "hl.Stealthy(2, chi=0.35)", "S is 0 up to a wave number."),
        Entry(
            "Prescribed spectrum",
            "hl.PrescribedSpectrum(2, [0, 2, 4, 9], [0, 0.1, 1, 1])",
            "S is what you ask for.",
        ),
    ],
    "[Models that are not hyperuniform](other-models.md)": [
        Entry("Poisson", "hl.Poisson(2, 1)", "Complete randomness."),
        Entry(
            "Thinned lattice", "hl.GaussianLattice(2, 0.2).thinned(0.9)", "S(0) is the share of vacancies."
        ),
        Entry("Thomas", "hl.Thomas(2, 0.2, cluster_size=5, sigma=0.4)", "Gaussian clusters."),
        Entry("Matérn cluster", "hl.MaternCluster(2, 0.2, cluster_size=5, radius=0.8)", "Clusters in discs."),
        Entry("Matérn II", "hl.MaternII(2, 1, distance=0.55)", "A loose hard core."),
        Entry("Gaussian determinantal", "hl.Determinantal(2)", "As repulsive as this kernel can be.", 30),
        Entry("Adsorption", "hl.RSA(2, fraction=0.54)", "It looks very even, but S levels off."),
        Entry("Multi-Strauss", "hl.MultiStrauss(2, 5, [0.5, 0.9], [0.1, 0.6])", "Close pairs are penalised."),
        Entry("Berry's extrema", "hl.BerryExtrema(4.67)", "The maxima and minima of a random wave."),
        Entry(
            "Fractional lattice", "hl.FractionalLattice(2, 0.25, sigma=0.3)", "In the plane, S diverges at 0."
        ),
        Entry(
            "Fractional hard core",
            "hl.MaternII(2, 1, 0.55).perturbed_fractional(0.25, sigma=0.2)",
            "Any model can be moved so.",
            30,
        ),
        Entry(
            "Reconstruction",
            'hl.fit(hl.RSA(2, 0.54).sample(hl.Box([0, 0], [60, 60]), seed=1), "reconstruction").model',
            "Made from a sample of adsorption alone.",
        ),
    ],
}


def draw_points(ax: Axes, pattern: hl.Pattern, side: float) -> None:
    ax.plot(*pattern.points.T, "o", color="0.15", markersize=50 / side, markeredgewidth=0)
    ax.set(xlim=(0, side), ylim=(0, side), xticks=[], yticks=[], aspect="equal")


def draw_spectrum(ax: Axes, model: hl.Model, samples: list[hl.Pattern]) -> None:
    spectrum = hl.structure_factor(samples, kmax=10)
    shells = spectrum.radial(bins=50)
    trusted = shells.k > spectrum.kmin
    ax.axhline(1, color="0.6", linestyle="--", linewidth=0.8)
    exact = []
    for k in np.linspace(0.02, 10, 150):
        try:
            exact.append((k, float(model.structure_factor(k))))
        except ValueError:  # S is not known, or not this far.
            break
    dots = np.c_[shells.k, shells.value][trusted]
    # The few shells that hold Bragg peaks would flatten all the rest.
    top = max(1.6, 1.3 * np.nanquantile(dots[:, 1], 0.9), *(1.05 * value for _, value in exact))
    peaks = dots[:, 1] > top
    ax.plot(*dots[~peaks].T, "o", markersize=3, color="0.15", zorder=3)
    ax.plot(dots[peaks, 0], np.full(peaks.sum(), 0.97 * top), "^", markersize=4, color="0.15")
    ax.plot(*np.reshape(exact, (-1, 2)).T, color="#0072b2")
    ax.set(xlim=(0, 10), ylim=(-0.03 * top, top), xlabel="k", ylabel="S(k)")


def sampled(model: hl.Model, side: float) -> list[hl.Pattern]:
    return [model.sample(hl.Box([0, 0], [side, side]), seed=1, replicate=i) for i in range(6)]


def overview() -> None:
    _, axes = pyplot.subplots(1, 4, figsize=(10, 2.5), layout="constrained", width_ratios=[1, 1.1] * 2)
    models = {"random": hl.Poisson(2, 1), "hyperuniform": hl.Ginibre()}
    for (left, right), (name, model) in zip(axes.reshape(2, 2), models.items(), strict=True):
        samples = sampled(model, 30)
        draw_points(left, samples[0], 20)
        draw_spectrum(right, model, samples)
        left.set_title(f"{name} (simulated)", fontsize=11)
    save("overview.png")


def main() -> None:
    warnings.simplefilter("ignore", hl.HyperlatWarning)  # One of six samples may seem to have a trend.
    overview()
    page = INTRODUCTION
    for section, entries in SECTIONS.items():
        page += f"\n## {section}\n"
        for entry in entries:
            model = eval(entry.code)  # So that the page shows just what was run.
            samples = sampled(model, entry.side)
            _, (left, right) = pyplot.subplots(
                1, 2, figsize=(6.6, 2.4), layout="constrained", width_ratios=[1, 1.7]
            )
            draw_points(left, samples[0], 20)
            draw_spectrum(right, model, samples)
            name = "gallery-" + re.sub(r"[^a-z]+", "-", entry.title.lower().replace("é", "e")) + ".png"
            save(name)
            page += f"\n### {entry.title}\n\n{entry.remark} `{entry.code}`\n"
            page += f"\n![{entry.title}: a sample and its spectrum](figures/{name})\n"
    (DOCS / "gallery.md").write_text(page)


if __name__ == "__main__":
    main()
