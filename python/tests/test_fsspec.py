from pathlib import Path

import fsspec
import pytest
from support import TEXT, command

import ans_codec.fsspec  # noqa: F401


@pytest.mark.parametrize("text", [TEXT[:2000], TEXT], ids=["small", "large"])
def test_the_suffix_selects_the_compression(text):
    with fsspec.open("table.csv.ans", "wt", compression="infer") as file:
        file.write(text.decode())
    assert Path("table.csv.ans").read_bytes() == command(text)
    with fsspec.open("table.csv.ans", "rt", compression="infer") as file:
        assert file.read() == text.decode()


def test_a_file_opened_on_the_file_system_is_whole_once_closed():
    with fsspec.filesystem("file").open("small.ans", "wb", compression="infer") as file:
        file.write(b"abc")
    assert command(Path("small.ans").read_bytes(), "-d") == b"abc"


def test_seeks_in_another_file_system():
    fsspec.filesystem("memory").pipe("/data", command(TEXT * 4, "--block-size=64K"))
    with fsspec.open("memory://data", compression="ans") as file:
        file.seek(3 * len(TEXT))
        assert file.read() == TEXT
