"""Lists each public surface as lines. A change that can break a caller removes a line."""

import inspect
import json
import re
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@cache
def catalog() -> dict[str, Any]:
    """Returns what core/ops offers; internal/catalog describes it."""
    found: dict[str, Any] = json.loads(output("go", "run", "./api/catalog"))
    return found


def go() -> Iterator[str]:
    yield from output("go", "run", HERE / "signatures/main.go").splitlines()


def operations() -> Iterator[str]:
    def fields(prefix: str, entries: list[dict[str, Any]]) -> Iterator[str]:
        for field in entries:
            yield f"{prefix}.{field['name']} {field['type']}"
            if field["default"]:
                yield f"{prefix}.{field['name']} = {field['default']}"

    for operation in catalog()["operations"]:
        name = f"operation {operation['name']}"
        yield f"{name}({', '.join(operation['needs'])}) {operation['result']}"
        yield from fields(name, operation["options"])
    for model in catalog()["models"]:
        needed = [field["name"] for field in model["fields"] if not field["optional"]]
        yield f"model {model['name']}({', '.join(needed)})"
        yield from fields(f"model {model['name']}", model["fields"])
    for record in catalog()["classes"] + catalog()["parts"]:
        yield from fields(f"result {record['name']}", record["fields"])


def c() -> Iterator[str]:
    header = re.sub(r"/\*.*?\*/", "", Path("capi/hyperlat.h").read_text(), flags=re.DOTALL)
    yield from re.findall(r"#define HYPERLAT_\w+ \S+|HYPERLAT_\w+ = -?\d+", header)
    code = re.sub(r'^#.*|extern "C" \{', "", header, flags=re.MULTILINE)
    code = re.sub(r"enum \w+ \{.*?\};", "", code, flags=re.DOTALL)
    for declaration in re.findall(r"\w[^;{}]*(?:\{.*?\}[^;]*)?;", code, flags=re.DOTALL):
        yield " ".join(declaration.split())


def python() -> Iterator[str]:
    import hyperlat

    def signature(name: str, function: Any) -> Iterator[str]:
        yield name
        for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
            if parameter.name != "self":
                where = "" if parameter.kind >= parameter.KEYWORD_ONLY else f" at {place}"
                yield f"{name}({parameter.name}){where}"
                if parameter.default is not parameter.empty:
                    yield f"{name}({parameter.name}) = {parameter.default!r}"

    for name in hyperlat.__all__:
        value = getattr(hyperlat, name)
        if not inspect.isclass(value):
            yield from signature(name, value)
            continue
        ours = [base for base in value.__mro__ if base.__module__.startswith("hyperlat")]
        yield from (f"{name} is a {base.__name__}" for base in ours if base.__name__ in hyperlat.__all__)
        # What a public base gives is listed there.
        for base in ours:
            if base is value or base.__name__ not in hyperlat.__all__ and not inherits(value, base):
                for key in getattr(base, "__annotations__", {}):
                    if not key.startswith("_"):
                        yield f"{name}.{key}"
                for key, member in vars(base).items():
                    if inspect.isfunction(member) and (key == "__init__" or not key.startswith("_")):
                        yield from signature(f"{name}.{key}", member)
                    elif isinstance(member, property):
                        yield f"{name}.{key}"


def inherits(value: type, base: type) -> bool:
    """Tells whether a class has base through another public class."""
    import hyperlat

    return any(
        issubclass(parent, base) for parent in value.__mro__[1:] if parent.__name__ in hyperlat.__all__
    )


def r() -> Iterator[str]:
    yield from output("Rscript", HERE / "signatures.R").splitlines()


def command_line(*command: str) -> Iterator[str]:
    text, name = output("hyperlat", *command, "--help"), " ".join(("hyperlat", *command))
    sections = dict(re.findall(r"^(\w[\w ]*):\n((?:  .*\n)+)", text, flags=re.MULTILINE))
    yield name
    yield from (
        f"{name}, also called {alias}" for alias in re.findall(r", (\w+)", sections.get("Aliases", ""))
    )
    for short, flag, value, usage in re.findall(r"(?:(-\w), )?(--[\w-]+)( \S+)?  +(.*)", sections["Flags"]):
        takes = " [VALUE]" if "[=" in value else " VALUE" if value else ""
        yield f"{name} {flag}{takes}"
        if short:
            yield f"{name} {flag}, also called {short}"
        yield from (f"{name} {flag} = {default}" for default in re.findall(r"\(default (\S+)\)$", usage))
    choices = "".join(sections.get(title, "") for title in ("Statistics", "Methods", "Quantities"))
    yield from (f"{name} offers {choice}" for choice in re.findall(r"^  (\S+)", choices, flags=re.MULTILINE))
    for subcommand in re.findall(r"^  (\S+)", sections.get("Available Commands", ""), flags=re.MULTILINE):
        if subcommand not in ("help", "completion"):
            yield from command_line(*command, subcommand)


SURFACES: dict[str, Callable[[], Iterator[str]]] = {
    "go": go,
    "operations": operations,
    "c": c,
    "python": python,
    "r": r,
    "command-line": command_line,
}
