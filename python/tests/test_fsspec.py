from pathlib import Path

import fsspec
from support import TEXT, command

import ans_codec.fsspec  # noqa: F401


def test_the_suffix_selects_the_compression():
    with fsspec.open("table.csv.ans", "wt", compression="infer") as file:
        file.write(TEXT.decode())
    assert command(Path("table.csv.ans").read_bytes(), "-d") == TEXT
    assert Path("table.csv.ans").stat().st_size < 1.1 * len(command(TEXT))
    with fsspec.open("table.csv.ans", "rt", compression="infer") as file:
        assert file.read() == TEXT.decode()


def test_seeks_in_another_file_system():
    fsspec.filesystem("memory").pipe("/data", command(TEXT * 4, "--block-size=64K"))
    with fsspec.open("memory://data", compression="ans") as file:
        file.seek(3 * len(TEXT))
        assert file.read() == TEXT
