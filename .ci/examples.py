"""Runs the code examples of Markdown pages: python .ci/examples.py PAGE...

Blocks fenced as sh, python or r run in order, one script for each page and
language, in a scratch folder that has examples/. A go block is a whole
program. Other fences, such as shell for set-up commands, are not run.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail"], "python": [sys.executable], "r": ["Rscript"]}


def scripts(page: Path) -> list[tuple[Path, str, str]]:
    """Returns the page, language and text of each script to run."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)
    joined = [(name, "".join(code for language, code in blocks if language == name)) for name in INTERPRETERS]
    programs = [block for block in blocks if block[0] == "go"]
    return [(page, language, code) for language, code in joined + programs if code]


def passes(script: tuple[Path, str, str]) -> bool:
    page, language, code = script
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        source = Path(folder, f"example.{language}")
        source.write_text(code)
        if language == "go":
            steps = [
                (["go", "build", "-o", f"{folder}/example", str(source)], ROOT),
                (["./example"], Path(folder)),
            ]
        else:
            steps = [([*INTERPRETERS[language], str(source)], Path(folder))]
        environment = {**os.environ, "MPLBACKEND": "agg", "JUPYTER_DATA_DIR": folder}
        for command, where in steps:
            done = subprocess.run(command, cwd=where, env=environment, capture_output=True, text=True)
            if done.returncode != 0:
                print(f"{page}: a {language} example failed\n{done.stdout[-1000:]}{done.stderr[-3000:]}")
                return False
    return True


def main(pages: list[str]) -> int:
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(passes, [script for page in pages for script in scripts(Path(page))]))
    print(f"examples: {results.count(True)} passed, {results.count(False)} failed")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
