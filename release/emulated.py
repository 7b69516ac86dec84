"""Runs another machine's build here: python -m release.emulated linux-arm64 or windows-amd64.

It takes the archive from dist/, and compares what its command line and the C example print
with this machine's.
"""

import os
import shlex
import shutil
import subprocess
import sys

from .targets import ROOT, TARGETS, WORK, Target

EMULATORS = {"linux-arm64": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"], "windows-amd64": ["wine"]}
POINTS = ROOT / "examples" / "simulated_plane.csv"
# The second reads standard input, and the third replaces a file that the first wrote.
COMMANDS = [
    "simulate --sigma 0.2 --window box:30,30 --seed 1 -o é.csv",
    "verdict -",
    "simulate --sigma 0.3 --window box:30,30 --seed 2 -o é.csv",
    "fit é.csv --report report.html",
    "summary é.csv --statistic K --r 1,2",
]


def prepare_wine(target: Target, environment: dict[str, str]) -> None:
    """Makes Wine's folder, and adds the system library that Go needs if this Wine lacks it."""
    subprocess.run(["wineboot"], env=environment, check=True)
    library = WORK / "wine/drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        compiler, source = shlex.split(target.environment()["CC"]), ROOT / "release/bcryptprimitives.c"
        subprocess.run([*compiler, "-shared", str(source), "-ladvapi32", "-o", str(library)], check=True)


def main(name: str) -> None:
    (target,) = (target for target in TARGETS if target.name == name)
    work = WORK / f"{name}-run"
    shutil.rmtree(work, ignore_errors=True)
    shutil.unpack_archive(max((ROOT / "dist").glob(f"hyperlat-*-{name}.*"), key=os.path.getmtime), work)
    (folder,) = work.iterdir()
    environment = {**os.environ, "WINEPREFIX": str(WORK / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
    suffix = ".exe" if target.system == "windows" else ""
    if target.system == "windows":
        prepare_wine(target, environment)

    def printed(*command: str) -> str:
        return subprocess.check_output(
            command, cwd=folder, env=environment, input=POINTS.read_text(), text=True
        )

    def compare(theirs: list[str], ours: list[str]) -> None:
        if theirs != ours:
            raise SystemExit(f"{name} printed\n{''.join(theirs)}\nbut this machine\n{''.join(ours)}")

    programs = [*EMULATORS[name], f"./hyperlat{suffix}"], [str(ROOT / "build/bin/hyperlat")]
    compare(*([printed(*program, *line.split()) for line in COMMANDS] for program in programs))

    example, library = str(ROOT / "capi/example/k_function.c"), next(folder.glob("libhyperlat.*")).name
    linking = [] if suffix else ["-Wl,-rpath,$ORIGIN"]
    printed(
        *shlex.split(target.environment()["CC"]), "-I.", example, library, *linking, "-o", f"example{suffix}"
    )
    printed(
        "cc",
        "-I.",
        example,
        f"-L{ROOT}/build",
        "-lhyperlat",
        "-lm",
        f"-Wl,-rpath,{ROOT}/build",
        "-o",
        "native",
    )
    compare([printed(*EMULATORS[name], f"./example{suffix}")], [printed("./native")])
    print(f"{name}: the command line and the C example print what they do here")


if __name__ == "__main__":
    main(*sys.argv[1:])
