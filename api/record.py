"""Compares the public API with its record: python -m api.record [--write | --release] [SURFACE...].

api/released holds what has been promised, and only grows. api/next holds what has been added since.
"""

import argparse
import re
import sys
from pathlib import Path

from .surfaces import HERE, SURFACES


def read(path: Path) -> set[str]:
    return set(path.read_text().splitlines()) if path.exists() else set()


def write(path: Path, lines: set[str]) -> None:
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    if lines:
        path.write_text("".join(f"{line}\n" for line in sorted(lines)))


def holds(promise: str, current: set[str]) -> bool:
    """Tells whether a line is current, or is that of a model or an operation that now needs less."""
    call = re.compile(r"((?:model|operation) \w+)\((.*)\)(.*)")
    if promise in current or not (old := call.fullmatch(promise)):
        return promise in current
    return any(
        new and new.group(1, 3) == old.group(1, 3) and set(new[2].split(", ")) <= set(old[2].split(", "))
        for new in map(call.fullmatch, current)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="record the additions in api/next")
    parser.add_argument("--release", action="store_true", help="move the additions to api/released")
    parser.add_argument("surfaces", nargs="*", default=list(SURFACES), help=", ".join(SURFACES))
    arguments = parser.parse_args()
    faults = []
    for name in arguments.surfaces:
        released, upcoming = HERE / "released" / f"{name}.txt", HERE / "next" / f"{name}.txt"
        current, promised = set(SURFACES[name]()), read(released)
        broken = sorted(line for line in promised if not holds(line, current))
        faults += [f"{name}: released, but now gone or changed: {line}" for line in broken]
        if arguments.release:
            write(released, promised | current)
            write(upcoming, set())
        elif arguments.write:
            write(upcoming, current - promised)
        else:
            unrecorded = sorted((current - promised) ^ read(upcoming))
            faults += [f"{name}: api/next differs; run `make api`, and review: {line}" for line in unrecorded]
    print("\n".join(faults) or f"The API matches its record: {', '.join(arguments.surfaces)}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
