"""Writes the references for Python and the command line, from their own help."""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator

import hyperlat

# The title of each page, and the modules whose public names it has.
TOPICS = {
    "Patterns and windows": ["_pattern", "_read", "_window", "_chunks"],
    "Hyperuniformity": ["_hyperuniformity", "_analysis"],
    "Estimators": ["_summary", "_spectrum", "_anisotropy"],
    "Models": ["_model", "_lattices", "_processes", "_arranged"],
    "Fits and tests": ["_fit"],
    "Cells and fields": ["_cells", "_grains", "_images", "_particles"],
    "Results and warnings": ["_result", "_errors"],
}
OPENING = "The examples start from `hl`, the package, and `pattern`, a simulated planar pattern."


def python() -> dict[str, str]:
    """Returns the pages by their files' names, as directions to mkdocstrings."""
    topic_of = {f"hyperlat.{module}": topic for topic, modules in TOPICS.items() for module in modules}
    names = defaultdict(list)
    for name in hyperlat.__all__:
        if not name.startswith("_"):
            names[topic_of[getattr(hyperlat, name).__module__]].append(name)
    pages = {}
    for topic in TOPICS:
        entries = "".join(
            f"\n::: hyperlat.{name}\n" for name in sorted(names[topic], key=lambda name: name[0].isupper())
        )
        pages[topic.lower().replace(" ", "-") + ".md"] = f"# {topic}\n\n{OPENING}\n{entries}"
    return pages


def command_line() -> str:
    return "# Command-line reference\n" + "".join(_helps(["hyperlat"]))


def _helps(command: list[str]) -> Iterator[str]:
    text = subprocess.check_output([*command, "--help"], text=True)
    yield f"\n## {' '.join(command)}\n\n```text\n{text}```\n"
    listed = text.partition("Available Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (\S+)", listed, re.MULTILINE):
        if name not in ("help", "completion"):
            yield from _helps([*command, name])
