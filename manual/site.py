"""Builds the site into build/site. A broken link or anchor, or a page that nothing lists, fails it."""

import re
import shutil
import subprocess
import sys

from . import notebooks, references
from .figures import DOCS, ROOT

SOURCE = ROOT / "build" / "manual"
# What the pages link to. The site keeps the repository's layout, so that one link serves both.
OTHER_FILES = ["LICENSE", "CITATION.cff", "capi/hyperlat.h", "capi/example/k_function.c", "manual/site.css"]


def main() -> None:
    shutil.rmtree(SOURCE, ignore_errors=True)
    shutil.copytree(DOCS / "figures", SOURCE / "docs" / "figures")
    written = [*ROOT.glob("*.md"), *DOCS.rglob("*.md"), *(ROOT / name for name in OTHER_FILES)]
    pages = {str(path.relative_to(ROOT)): path.read_text() for path in written}
    pages |= {
        f"notebooks/{path.stem}.md": notebooks.markdown(path) for path in ROOT.glob("notebooks/*.ipynb")
    }
    pages |= {f"reference/{name}": text for name, text in references.python().items()}
    pages["reference/command-line.md"] = references.command_line()
    for name, text in pages.items():
        (SOURCE / name).parent.mkdir(parents=True, exist_ok=True)
        (SOURCE / name).write_text(re.sub(r"\.ipynb\)", ".md)", text))
    subprocess.run(
        [sys.executable, "-m", "mkdocs", "build", "--strict", "-f", ROOT / "manual/mkdocs.yml"], check=True
    )


if __name__ == "__main__":
    main()
