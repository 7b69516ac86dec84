"""The machines that we build for, and how zig's C compiler reaches each."""

import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "release"


class Target(NamedTuple):
    system: str
    processor: str
    triple: str
    tag: str

    @property
    def name(self) -> str:
        return f"{self.system}-{self.processor}"

    def environment(self) -> dict[str, str]:
        """Returns the environment in which Go builds for this machine."""
        compiler = [sys.executable, "-m", "ziglang", "cc", "-target", self.triple, "-s"]
        if self.system == "darwin":
            stubs = _apple_stubs()
            compiler += [f"-F{stubs}", f"-L{stubs}", "-Wno-unused-command-line-argument"]
        return {**os.environ, "GOOS": self.system, "GOARCH": self.processor, "CC": shlex.join(compiler)}


# glibc 2.17 is manylinux2014's, and macOS 13 the oldest that zig builds for.
TARGETS = [
    Target("linux", "amd64", "x86_64-linux-gnu.2.17", "manylinux2014_x86_64"),
    Target("linux", "arm64", "aarch64-linux-gnu.2.17", "manylinux2014_aarch64"),
    Target("darwin", "arm64", "aarch64-macos.13.0", "macosx_13_0_arm64"),
    Target("darwin", "amd64", "x86_64-macos.13.0", "macosx_13_0_x86_64"),
    Target("windows", "amd64", "x86_64-windows-gnu", "win_amd64"),
]


def _apple_stubs() -> Path:
    """Describes to the linker those libraries of macOS that Go's own sources name and zig lacks."""
    sources = Path(subprocess.check_output(["go", "env", "GOROOT"], text=True).strip(), "src")
    imported = re.compile(r'^//go:cgo_import_dynamic \S+ (\w+) "(\S+(?:\.framework/|libresolv)\S+)"', re.M)
    symbols: dict[str, set[str]] = defaultdict(set)
    for package in "crypto/x509/internal/macos", "internal/syscall/unix", "runtime":
        for file in (sources / package).glob("*.go"):
            for symbol, library in imported.findall(file.read_text(encoding="utf-8")):
                symbols[library].add(f"_{symbol}")
    folder = WORK / "apple"
    for library, names in symbols.items():
        name = Path(library).name.partition(".")[0]
        stub = folder / (f"{name}.framework/{name}.tbd" if ".framework" in library else f"{name}.tbd")
        stub.parent.mkdir(parents=True, exist_ok=True)
        targets = "targets: [ x86_64-macos, arm64-macos ]"
        stub.write_text(
            f"--- !tapi-tbd\ntbd-version: 4\n{targets}\ninstall-name: '{library}'\n"
            f"exports:\n  - {targets}\n    symbols: [ {', '.join(sorted(names))} ]\n...\n"
        )
    return folder
