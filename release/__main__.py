"""Fills dist/ for the named machines, or for all: python -m release [--no-archives] [linux-amd64 ...]."""

import argparse
import importlib.util
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from .targets import ROOT, TARGETS, WORK, Target

DIST = ROOT / "dist"
NOTICES = "THIRD_PARTY_NOTICES.txt"
LARGEST_WHEEL = 20e6


def run(*command: object, env: dict[str, str] | None = None) -> None:
    subprocess.run([str(word) for word in command], cwd=ROOT, env=env, check=True)


def sdist() -> Path:
    version = runpy.run_path(str(ROOT / "pybind/hyperlat/_version.py"))["__version__"]
    run(sys.executable, "-m", "build", "-q", "--sdist", "--no-isolation", "-o", DIST, ROOT)
    return DIST / f"hyperlat-{version}.tar.gz"


def runtime_notices(target: Target) -> str:
    """Returns the licences of the C runtime that zig links in."""
    spec = importlib.util.find_spec("ziglang")
    if spec is None or spec.origin is None:
        raise SystemExit("the wheels need a C compiler for each machine; run: pip install ziglang")
    files = {"Zig's runtime": "LICENSE"}
    if target.system == "windows":
        files["MinGW-w64's runtime"] = "lib/libc/mingw/COPYING"
    folder = Path(spec.origin).parent
    return "".join(f"\n==== {name} ====\n\n{(folder / file).read_text()}" for name, file in files.items())


def wheel(source: Path, target: Target) -> Path:
    """Builds from the sdist, which shows that it is whole."""
    work, stem = WORK / target.name, source.name.removesuffix(".tar.gz")
    shutil.rmtree(work, ignore_errors=True)
    shutil.unpack_archive(source, work)
    (work / "runtime.txt").write_text(runtime_notices(target))
    environment = {**target.environment(), "HYPERLAT_MORE_NOTICES": str(work / "runtime.txt")}
    options = ["-q", "--wheel", "--no-isolation", f"-C--build-option=--plat-name={target.tag}", "-o", DIST]
    run(sys.executable, "-m", "build", *options, work / stem, env=environment)
    built = DIST / f"{stem}-py3-none-{target.tag}.whl"
    if built.stat().st_size > LARGEST_WHEEL:
        raise SystemExit(f"{built.name} has grown to {built.stat().st_size / 1e6:.1f} MB")
    if target.system == "linux":
        audit(built, target)
    run(sys.executable, "-m", "twine", "check", "--strict", built)
    return built


def audit(built: Path, target: Target) -> None:
    said = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", built], text=True)
    machine = target.tag.partition("_")[2]
    if not any(f'tag: "manylinux_2_{minor}_{machine}"' in " ".join(said.split()) for minor in (5, 12, 17)):
        raise SystemExit(f"{built.name} needs more than manylinux2014 offers:\n{said}")


def archive(built: Path, target: Target) -> None:
    """Packs the command line with the wheel's library, for users of C and R."""
    name = "-".join([*built.name.split("-")[:2], target.name])
    folder = WORK / target.name / name
    folder.mkdir()
    with zipfile.ZipFile(built) as packed:
        for member in map(Path, packed.namelist()):
            if member.stem == "libhyperlat" or member.name == NOTICES:
                (folder / member.name).write_bytes(packed.read(member.as_posix()))
    for file in "LICENSE", "README.md", "capi/hyperlat.h":
        shutil.copy(ROOT / file, folder)
    flags = ["-buildvcs=false", "-trimpath", "-ldflags=-s -w", "-o", f"{folder}/"]
    run("go", "build", *flags, "./cmd/hyperlat", env={**target.environment(), "CGO_ENABLED": "0"})
    shutil.make_archive(
        str(DIST / name), "zip" if target.system == "windows" else "gztar", folder.parent, name
    )


def main() -> None:
    known = {target.name: target for target in TARGETS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=", ".join(known))
    parser.add_argument("--no-archives", action="store_true")
    arguments = parser.parse_args()
    if not set(arguments.targets) <= set(known):
        parser.error(f"choose from {', '.join(known)}")
    source = sdist()
    run(sys.executable, "-m", "twine", "check", "--strict", source)
    for name in arguments.targets or known:
        built = wheel(source, known[name])
        if not arguments.no_archives:
            archive(built, known[name])


if __name__ == "__main__":
    main()
