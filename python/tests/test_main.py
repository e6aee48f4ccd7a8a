import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import TEXT, command


def run(*arguments, stdin=b""):
    """Run `python -m ans_codec` where there is no `ans` command."""
    program = [sys.executable, "-m", "ans_codec", *arguments]
    result = subprocess.run(
        program, input=stdin, capture_output=True, env={**os.environ, "PATH": "", "ANS_COMMAND": ""}
    )
    return result.returncode, result.stdout, result.stderr.decode()


@pytest.fixture(scope="module")
def packed():
    return command(TEXT)


def test_restores_a_file_with_its_permissions(packed):
    Path("table.ans").write_bytes(packed)
    Path("table.ans").chmod(0o640)
    assert run("-d", "table.ans") == (0, b"", "")
    assert Path("table").read_bytes() == TEXT
    assert Path("table").stat().st_mode & 0o777 == 0o640
    assert sorted(path.name for path in Path().iterdir()) == ["table", "table.ans"]


def test_replaces_a_file_only_with_force_and_only_with_a_whole_one(packed):
    Path("table").write_text("old")
    Path("table.ans").write_bytes(packed[:-1])
    assert run("-d", "table.ans") == (
        1,
        b"",
        "ans_codec: table.ans: table already exists; use -f to replace it\n",
    )
    assert run("-df", "table.ans")[0] == 1
    assert sorted(path.name for path in Path().iterdir()) == ["table", "table.ans"]
    assert Path("table").read_text() == "old"
    Path("table.ans").write_bytes(packed)
    assert run("-df", "table.ans")[0] == 0
    assert Path("table").read_bytes() == TEXT


def test_pipes_and_goes_on_after_a_failure(packed):
    Path("table.ans").write_bytes(packed)
    status, output, errors = run("-dc", "missing.ans", "table.ans", "-", stdin=packed)
    assert (status, output) == (1, TEXT + TEXT)
    assert errors.startswith("ans_codec: missing.ans: ")


@pytest.mark.parametrize("flag", ["-D", "--patch-from"])
def test_dictionary_and_base(flag):
    Path("reference").write_bytes(TEXT)
    assert run("-d", flag, "reference", stdin=command(TEXT[:99], flag, "reference")) == (0, TEXT[:99], "")


def test_never_replaces_the_dictionary():
    Path("words").write_bytes(TEXT)
    Path("link").symlink_to("words")
    Path("words.ans").write_bytes(command(TEXT[:99], "-D", "words"))
    status, _, errors = run("-df", "-D", "link", "words.ans")
    assert (status, Path("words").read_bytes()) == (1, TEXT)
    assert "words is the dictionary" in errors


def test_limit_and_usage(packed):
    status, output, errors = run("-d", "--max-output=10", stdin=packed)
    assert (status, output) == (1, TEXT[:10])
    assert "max_output" in errors
    assert run("table")[0] == 2
