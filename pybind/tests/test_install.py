"""Installs the package into fresh environments, outside the checkout, and runs the README's example."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.install
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(
        [sys.executable, "-m", "build", "-q", "--sdist", "--no-isolation", "-o", folder, ROOT], check=True
    )
    return next(folder.glob("*.tar.gz"))


def install_and_run(source, folder, path=os.environ["PATH"]):
    python = folder / "venv/bin/python"
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    environment = {**{k: v for k, v in os.environ.items() if k != "GOROOT"}, "PATH": path}
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--no-compile", source],
        cwd=folder,
        env=environment,
        check=True,
    )
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    script = f"{example}\nprint(hl.__file__)"
    printed = subprocess.check_output([python, "-c", script], cwd=folder, env=environment, text=True)
    assert printed.splitlines()[-1].startswith(str(folder))


def test_wheel(sdist, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, sdist], check=True
    )
    (wheel,) = tmp_path.glob("hyperlat-*-py3-none-*.whl")
    assert not wheel.name.endswith("any.whl")
    names = [name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name]
    assert {name for name in names if not name.endswith(".py")} == {
        "hyperlat/libhyperlat.so",
        "hyperlat/py.typed",
    }
    assert all(name.startswith("hyperlat/") for name in names)
    install_and_run(wheel, tmp_path)


def test_sdist_without_go(sdist, tmp_path):
    with tarfile.open(sdist) as archive:
        assert not [name for name in archive.getnames() if name.endswith((".so", "_test.go"))]
    tools = tmp_path / "bin"
    tools.mkdir()
    for name in ("gcc", "cc", "as", "ld", "uname"):
        (tools / name).symlink_to(shutil.which(name))
    assert shutil.which("go", path=tools) is None
    install_and_run(sdist, tmp_path, str(tools))


def test_git_url(tmp_path):
    install_and_run(f"git+{ROOT.as_uri()}", tmp_path)
