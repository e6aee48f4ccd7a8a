"""Every `py` block of the manual is a whole program, and must run."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import HANG_SECONDS, ROOT, command

EXAMPLES = {
    f"{page}-{number}": code
    for page in ("README.md", "docs/python.md", "python/README.md")
    for number, code in enumerate(
        re.findall(r"^```py\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S), 1
    )
}


@pytest.mark.parametrize("library", ["numpy", "pandas", "zarr", "xarray", "dask", "duckdb"])
def test_has_a_recipe(library):
    assert any(re.search(rf"^(import|from) {library}\b", code, re.M) for code in EXAMPLES.values())


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_runs(name):
    Path("example.py").write_text(EXAMPLES[name])
    result = subprocess.run(
        [sys.executable, "example.py"], capture_output=True, text=True, timeout=HANG_SECONDS
    )
    assert result.returncode == 0, result.stderr


def test_pipe_into_duckdb():
    [line] = re.findall(r"`(anscat .* duckdb .*)`", (ROOT / "docs/python.md").read_text())
    Path("sales.csv.ans").write_bytes(command(b"shop,amount\nnorth,1234\nsouth,5678\n"))
    Path("anscat").symlink_to(ROOT / "bin/anscat.js")
    path = os.pathsep.join([".", str(Path(sys.executable).parent), os.environ["PATH"]])
    if not shutil.which("duckdb", path=path):
        pytest.skip("DuckDB's command is not installed")
    output = subprocess.check_output(line, shell=True, env={"PATH": path}, text=True, timeout=HANG_SECONDS)
    assert re.findall(r"(north|south)\W+(\d+)", output) == [("north", "1234"), ("south", "5678")]
