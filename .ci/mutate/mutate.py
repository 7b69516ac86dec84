"""Runs gremlins on the code that decides, and prints the share of the mutants that the quick tests kill.

    python .ci/mutate/mutate.py GREMLINS [WORD ...]

With words, only the packages whose paths hold one of them are mutated.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

# These files of any package decide nothing: they hold cards, tables and wording.
PRESENTATION = ["result.go", "table.go", "card.go", "words.go"]

# The packages, each with the other files that are left out.
PACKAGES = {
    "core/hyperuniformity/internal/judge": [],
    "core/hyperuniformity/internal/whittle": [],
    "core/compare": [],
    "core/envelope": [],
    "core/fit": [
        "bootstrap.go",  # the card of the intervals
        "stored.go",  # refusals of a result that was altered
        # Kernels of the theory, and the two families whose tests simulate for seconds.
        "internal/",
        "reconstruction",
        "multistrauss",
    ],
}

LEAST_SHARE = 0.85


def mutate(gremlins: str, package: str, copy: Path) -> Counter[str]:
    """Returns the number of the package's mutants with each status."""
    report = copy.parent / "report.json"
    environment = os.environ | {
        "REAL_GO": shutil.which("go") or "go",
        "PATH": f"{Path(__file__).resolve().parent}{os.pathsep}{os.environ['PATH']}",
        # The share must not depend on data that are not distributed.
        "HYPERLAT_DATA": str(copy / "none"),
    }
    command = [gremlins, "unleash", f"./{package}", "--output", str(report), "--output-statuses", "lt"]
    # The stand-in for go has the limits. Inverted negatives repeat the arithmetic mutants.
    command += ["--timeout-coefficient", "10000", "--invert-negatives=false"]
    for name in PRESENTATION + PACKAGES[package]:
        command += ["--exclude-files", f"^{name}"]
    subprocess.run(command, cwd=copy, env=environment, check=True)
    files = json.loads(report.read_text())["files"]
    return Counter(mutant["status"] for file in files for mutant in file["mutations"])


def main(gremlins: str, *words: str) -> None:
    chosen = [package for package in PACKAGES if not words or any(word in package for word in words)]
    if not chosen:
        sys.exit(f"No package matches {' '.join(words)}; choose from {', '.join(PACKAGES)}.")
    with tempfile.TemporaryDirectory() as folder:
        # Gremlins copies the whole module for each worker, so it gets one without .venv and build.
        copy = Path(folder, "module")
        for name in ("core", "internal"):
            shutil.copytree(name, copy / name)
        for name in ("go.mod", "go.sum"):
            shutil.copy(name, copy)
        counts = {package: mutate(gremlins, package, copy) for package in chosen}

    print("\n| package | killed | lived | timed out | share killed | not covered | do not compile |")
    print("|---|---|---|---|---|---|---|")
    weak = []
    for package, count in counts.items():
        killed, lived, slow = count["KILLED"], count["LIVED"], count["TIMED OUT"]
        share = killed / max(killed + lived + slow, 1)
        cells = [package, killed, lived, slow, f"{share:.1%}", count["NOT COVERED"], count["NOT VIABLE"]]
        print("|", " | ".join(map(str, cells)), "|")
        if share < LEAST_SHARE:
            weak.append(package)
    if weak:
        sys.exit(f"The tests kill under {LEAST_SHARE:.0%} of the covered mutants of {', '.join(weak)}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
