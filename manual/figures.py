"""What the manual's figures share."""

from pathlib import Path

from matplotlib import pyplot
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"


def save(name: str) -> None:
    """Writes and closes the current figure. A palette makes the file a third as large."""
    path = DOCS / "figures" / name
    path.parent.mkdir(exist_ok=True)
    pyplot.savefig(path, dpi=110)
    pyplot.close("all")
    with Image.open(path) as image:
        image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
