"""Runs the tutorial's Python, and rewrites the output and the figure that follow each block."""

import contextlib
import io
import os
import re
import shutil
import tempfile
import textwrap
from typing import Any

from .figures import DOCS, ROOT, save

STEP = re.compile(
    r"(```python\n(.*?)```\n\n```text\n).*?(```\n(?:\n!\[[^\n]*?\]\(figures/(\S+)\))?)", re.DOTALL
)


def main() -> None:
    page, names = DOCS / "tutorial.md", dict[str, Any]()

    def run(step: re.Match[str]) -> str:
        opening, code, closing, figure = step.groups()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        if figure:
            save(figure)
        return (
            opening
            + "".join(textwrap.fill(line, 88) + "\n" for line in printed.getvalue().splitlines())
            + closing
        )

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shutil.copytree(ROOT / "examples", "examples")
        page.write_text(STEP.sub(run, page.read_text()))
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
