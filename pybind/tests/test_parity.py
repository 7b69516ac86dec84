"""The package offers all that core/ops does, with the core's defaults."""

import ast
import inspect
import json
import re
import textwrap
from pathlib import Path

import hyperlat as hl
import pytest
from hyperlat._object import _CLASSES
from hyperlat._points import pattern_request
from hyperlat._run import quietly

CATALOG = quietly("catalog")
ROOT = Path(__file__).parents[2]
# The core chooses these defaults in code; a test below compares them with it.
SPELLED_OUT = {"correction": "translation", "gamma": 2, "keep": (1,)}


def functions():
    for name in hl.__all__:
        value = getattr(hl, name)
        members = vars(value).values() if inspect.isclass(value) else [value]
        yield from filter(inspect.isfunction, (getattr(member, "__func__", member) for member in members))


def syntax(function):
    return list(ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function)))))


def callers(operation):
    """Returns the functions that pass the operation's name to another."""
    return [
        function
        for function, nodes in SOURCES.items()
        for node in nodes
        if isinstance(node, ast.Call | ast.Tuple)
        and any(getattr(arg, "value", None) == operation for arg in ast.iter_child_nodes(node))
    ]


SOURCES = {function: syntax(function) for function in functions()}
SOURCES[hl.Pattern.__init__] += syntax(pattern_request)  # It chooses the operation.


def faults(function, fields):
    """Says which options a function lacks, ignores, or gives another default."""
    parameters = inspect.signature(function).parameters
    used = {getattr(node, "id", None) or getattr(node, "attr", None) for node in SOURCES[function]}
    for field in fields:
        name, default = field["name"], field["default"]
        if field["plumbing"]:
            continue
        if name not in used:
            yield f"{function.__qualname__} lacks {name}"
        elif name in parameters:
            given = parameters[name].default
            core = default if field["type"] == "string" else json.loads(default or "0")
            if given not in (None, (), inspect.Parameter.empty, core, SPELLED_OUT.get(name)):
                yield f"{function.__qualname__} has {name}={given!r}, and the core {default!r}"


@pytest.mark.parametrize(
    "operation",
    [entry for entry in CATALOG["operations"] if not entry["plumbing"]],
    ids=lambda op: op["name"],
)
def test_operation_is_offered(operation):
    found = [list(faults(function, operation["options"])) for function in callers(operation["name"])]
    assert found, "no function calls it"
    assert min(found, key=len) == []


@pytest.mark.parametrize("model", CATALOG["models"], ids=lambda model: model["name"])
def test_model_is_offered(model):
    made_by = getattr(hl.Model, model["name"], None) or _CLASSES["model", model["name"]].__init__
    assert list(faults(made_by, [field for field in model["fields"] if field["name"] != "model"])) == []


@pytest.mark.parametrize("record", CATALOG["classes"], ids=lambda record: record["name"])
def test_result_has_a_class_with_its_fields(record):
    made = _CLASSES[record["name"], None]
    assert made is hl.Window or {field["name"] for field in record["fields"]} <= made._declared()


def test_spelled_out_defaults_are_those_of_the_core(pattern):
    assert hl.k_function(pattern, correction=None).correction == SPELLED_OUT["correction"]
    usual, spelled = (hl.GaussianLattice(2, 0.3, 2, gamma) for gamma in (None, SPELLED_OUT["gamma"]))
    assert usual.k_function(1) == spelled.k_function(1)
    assert tuple(hl.power_study(usual, pattern.window, 1, keep=None).keep) == SPELLED_OUT["keep"]


def test_versions_agree():
    described = re.search(r"^Version: (.*)", (ROOT / "DESCRIPTION").read_text(), flags=re.MULTILINE)[1]
    assert hl.__version__ == CATALOG["version"] == described
