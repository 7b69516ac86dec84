"""What would fail only on another platform, or with another compiler."""

import ast
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from children import posix

ROOT = Path(__file__).parents[2]
NEEDS = {
    "linux": r"/proc\b|/dev/full|ulimit -[vd]",
    "linux|posix": r"/dev/fd|SIGKILL|mkfifo|os\.fork|\"fork\"|setitimer",
}


def test_tests_skip_where_their_system_calls_are_missing():
    unguarded = []
    for path in set(Path(__file__).parent.glob("test_*.py")) - {Path(__file__)}:
        text = path.read_text(encoding="utf-8")
        whole = "".join(re.findall(r"^pytestmark = (.*)", text, re.MULTILINE))
        functions = {f.name: f for f in ast.parse(text).body if isinstance(f, ast.FunctionDef)}
        for name, test in functions.items():
            used = [functions[n.id] for n in ast.walk(test) if isinstance(n, ast.Name) and n.id in functions]
            code = "".join(map(ast.unparse, [test, *used])).replace("'", '"')
            marks = " ".join([whole, *map(ast.unparse, test.decorator_list)])
            for guard, calls in NEEDS.items():
                if name.startswith("test_") and re.search(calls, code) and not re.search(guard, marks):
                    unguarded.append(f"{path.name}: {name} needs @{guard}")
    assert not unguarded


def test_the_workflow_takes_the_latest_patch_of_the_modules_go():
    release = re.search(r"^go (\d+\.\d+)", (ROOT / "go.mod").read_text(), re.MULTILINE)[1]
    settings = re.findall(r"setup-go@.*\n(.*)", (ROOT / ".github/workflows/platforms.yml").read_text())
    assert {line.strip() for line in settings} == {
        f'with: {{ go-version: "{release}.x", check-latest: true }}'
    }


@posix
@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_wire_of_r_writes_through_no_const_pointer(tmp_path):
    flags = ["-Wall", "-Wcast-qual", "-Werror", f"-I{ROOT / 'capi'}", "-o", tmp_path / "wire.o"]
    subprocess.run(["cc", "-c", *flags, ROOT / "rbind/src/wire.c"], check=True)
