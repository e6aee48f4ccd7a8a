import csv
import errno
import gzip
import io
import os
import pickle
import random
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import MIB, TEXT, command, encoder_processes, letters, python, raises_code, terrain

import ans_codec

CHUNK = 1 << 16


def original_of(path):
    return command(Path(path).read_bytes(), "-d")


class Pipe(io.RawIOBase):
    """A file that cannot seek, and moves few bytes in each call."""

    def __init__(self, data=b""):
        self.content = io.BytesIO(data)

    def readinto(self, buffer):
        return self.content.readinto(memoryview(buffer)[:999])

    def write(self, data):
        return self.content.write(data[:999])


class CountingFile(io.BytesIO):
    bytes_read = 0

    def read(self, size):
        data = super().read(size)
        self.bytes_read += len(data)
        return data


@pytest.mark.parametrize("length", [0, 1000, 4 * MIB, 9 * MIB + 1])
def test_writes_the_bytes_of_the_command_and_reads_them(length):
    data = letters(length)
    with ans_codec.open("data.ans", "wb", 1, threads=2) as file:
        for at in range(0, length, 700_001):
            assert file.write(data[at : at + 700_001]) == min(700_001, length - at)
        assert file.tell() == length
    assert Path("data.ans").read_bytes() == command(data, "-1")
    with ans_codec.open(Path("data.ans")) as file:
        assert file.read(7) + file.read() == data


def test_text_gives_the_bytes_of_the_command():
    with ans_codec.open("text.ans", "wt", encoding="utf-16", newline="\r\n") as file:
        file.write("größe\nzwei\n" * 500)
    assert Path("text.ans").read_bytes() == command(("größe\r\nzwei\r\n" * 500).encode("utf-16"))
    with ans_codec.open(b"text.ans", "rt", encoding="utf-16") as file:
        assert list(file) == ["größe\n", "zwei\n"] * 500


def test_append_and_exclusive_modes():
    for mode, text in [("xt", "one\n"), ("at", "two\n")]:
        with ans_codec.open("log.ans", mode) as file:
            file.write(text)
    with pytest.raises(FileExistsError):
        ans_codec.open("log.ans", "x")
    assert original_of("log.ans") == b"one\ntwo\n"


def test_file_objects_need_not_seek_and_are_left_open():
    data = letters(5 * CHUNK)
    destination = Pipe()
    with ans_codec.open(destination, "w", block_size=CHUNK, patch_from=data[:9000]) as file:
        file.write(data)
    assert not destination.closed
    with ans_codec.open(Pipe(destination.content.getvalue()), patch_from=data[:9000]) as file:
        assert file.seek(3 * CHUNK + 5) == 3 * CHUNK + 5
        assert file.read(10) == data[3 * CHUNK + 5 :][:10]
        for backwards in [(0, io.SEEK_SET), (-1, io.SEEK_END)]:
            with pytest.raises(io.UnsupportedOperation, match="cannot seek backwards"):
                file.seek(*backwards)
        assert file.read() == data[3 * CHUNK + 15 :]


@pytest.mark.parametrize("flags", [["--block-size=64K"], ["--block-size=64K", "--long=1M"]])
def test_reads_and_seeks_as_gzip_does(flags):
    halves = [TEXT * 3, letters(200_000).replace(b"a", b"\n")]
    length = sum(map(len, halves))
    source = io.BytesIO(b"prefix" + b"".join(command(half, *flags) for half in halves))
    source.seek(len("prefix"))
    ours, theirs = ans_codec.open(source), gzip.open(io.BytesIO(gzip.compress(b"".join(halves), 1)))  # noqa: SIM115

    def read_into(file, size):
        buffer = bytearray(size)
        return file.readinto(buffer), buffer

    steps = [
        lambda file, size: file.read(size),
        lambda file, size: file.readline(size % 40 - 1),
        lambda file, size: file.peek(size)[:1],
        lambda file, size: file.seek(size * 4),
        lambda file, size: file.seek(size - 60_000, io.SEEK_CUR),
        lambda file, size: file.seek(100 - size, io.SEEK_END),
        read_into,
    ]
    choices = random.Random(1)
    for number in range(600):
        step, size = choices.choice(steps), choices.randrange(choices.choice([200, length // 3]))
        assert (step(ours, size), ours.tell()) == (step(theirs, size), theirs.tell()), number


def test_seeking_neither_decodes_nor_reads_the_chunks_before():
    data = letters(100 * CHUNK)
    packed = bytearray(command(data, "-1", "--block-size=64K"))
    packed[len(packed) // 200] ^= 1
    source = CountingFile(packed)
    with ans_codec.open(source) as file:
        assert file.seek(-100, io.SEEK_END) == len(data) - 100
        assert file.read() == data[-100:]
        assert source.bytes_read < len(packed) / 3

        file.seek(5 * CHUNK)
        assert file.read(10) == data[5 * CHUNK :][:10]
        with raises_code("CORRUPT"):
            file.seek(0)
        assert file.read(3 * CHUNK) == data[5 * CHUNK + 10 :][: 3 * CHUNK]


def test_the_size_comes_from_the_headers_even_with_a_window():
    packed = bytearray(command(letters(3 * CHUNK), "--block-size=64K", "--long=1M"))
    packed[1000] ^= 1
    with ans_codec.open(io.BytesIO(packed)) as file:
        assert file.seek(0, io.SEEK_END) == 3 * CHUNK
        assert file.read() == b""


def test_seeking_while_writing_fills_with_zeros():
    with ans_codec.open("holes.ans", "w") as file:
        file.write(b"a")
        assert file.seek(100_000) == 100_000
        assert file.seek(2, io.SEEK_CUR) == 100_002
        file.write(b"b")
        with pytest.raises(OSError, match="cannot seek backwards"):
            file.seek(0)
    assert original_of("holes.ans") == b"a" + bytes(100_001) + b"b"


def test_a_flushed_line_can_be_read_at_once_from_a_pipe():
    read_end, write_end = os.pipe()
    with os.fdopen(read_end, "rb") as source, os.fdopen(write_end, "wb") as destination:
        with ans_codec.open(destination, "wt") as writer, ans_codec.open(source, "rt") as reader:
            for number in range(20):
                print("line", number, file=writer, flush=True)
                assert reader.readline() == f"line {number}\n"


def test_a_truncated_file_gives_its_whole_chunks_and_then_fails():
    data = letters(3 * CHUNK)
    with ans_codec.open(io.BytesIO(command(data, "--block-size=64K")[:-100])) as file:
        assert file.read(2 * CHUNK) == data[: 2 * CHUNK]
        with raises_code("TRUNCATED"):
            file.read(1)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"mode": "w+"}, ValueError),
        ({"mode": "wbt"}, ValueError),
        ({"mode": "wb", "encoding": "utf-8"}, ValueError),
        ({"mode": "wt", "encoding": "no such"}, LookupError),
        ({"mode": "wt", "level": 0}, ans_codec.AnsError),
        ({"mode": "w", "levle": 1}, TypeError),
    ],
)
def test_wrong_arguments_leave_the_file_alone(arguments, error):
    Path("precious").write_text("keep")
    with pytest.raises(error):
        ans_codec.open("precious", **arguments)
    assert Path("precious").read_text() == "keep"


def test_misuse_raises_what_other_files_raise():
    for wrong in (5, io.StringIO()):
        with pytest.raises(TypeError):
            ans_codec.open(wrong)
    with ans_codec.open("a.ans", "w") as file, pytest.raises(io.UnsupportedOperation):
        file.read()
    with ans_codec.open("a.ans") as file, pytest.raises(io.UnsupportedOperation):
        file.write(b"x")
    assert (file.closed, file.name, file.mode) == (True, "a.ans", "rb")
    with pytest.raises(ValueError, match="closed file"):
        file.read()


def test_a_full_disk_is_reported_and_the_file_is_never_completed():
    class FullOnce(io.BytesIO):
        failures = 1

        def write(self, data):
            if self.failures:
                self.failures -= 1
                raise OSError(errno.ENOSPC, "no space")
            return super().write(data)

    with pytest.raises(OSError, match="no space"), ans_codec.open(FullOnce(), "w", 1) as file:
        file.write(letters(5 * MIB))

    destination = FullOnce()
    file = ans_codec.open(destination, "w", 1)
    with pytest.raises(OSError, match="no space"):
        file.write(letters(5 * MIB))
    with raises_code("WORKER_FAILED", "an earlier write failed"):
        file.close()
    assert (file.closed, destination.getvalue()) == (True, b"")


@pytest.mark.usefixtures("no_encoders")
def test_many_small_files_share_one_process():
    files = [ans_codec.open(f"{number}.ans", "wt") for number in range(100)]
    for number, file in enumerate(files):
        file.write(f"file {number}\n")
    for file in files:
        file.close()
    assert len(encoder_processes()) == 1
    joined = b"".join(Path(f"{number}.ans").read_bytes() for number in range(100))
    assert command(joined, "-d").decode() == "".join(f"file {number}\n" for number in range(100))


def test_memory_is_bounded_both_ways():
    program = """
        import os, psutil, ans_codec
        piece, me, peaks = os.urandom(1 << 20), psutil.Process(), [0, 0]
        def measure():
            peaks[:] = map(max, peaks, [process.memory_info().rss for process in [me, *me.children()]])
        with ans_codec.open("large.ans", "w", 1, threads=2) as file:
            for _ in range(20):
                file.writelines([piece] * 25)
                measure()
        with ans_codec.open("large.ans") as file:
            for _ in range(20):
                assert all(file.read(len(piece)) == piece for _ in range(25))
                measure()
        os.remove("large.ans")
        print(*peaks)"""
    python_peak, encoder_peak = map(int, python(program).split())
    assert python_peak < 100 * MIB
    assert encoder_peak < 350 * MIB


def test_numpy():
    grid = np.asfortranarray(terrain().astype("f4"))
    with ans_codec.open("grid.npy.ans", "wb") as file:
        np.save(file, grid)
        np.save(file, grid[0])
    np.testing.assert_array_equal(np.load(io.BytesIO(original_of("grid.npy.ans"))), grid)
    with ans_codec.open("grid.npy.ans") as file:
        np.testing.assert_array_equal(np.load(file), grid)
        np.testing.assert_array_equal(np.load(file), grid[0])


def test_pickle():
    value = {"grid": np.asfortranarray(terrain()), "text": TEXT}
    with ans_codec.open("value.ans", "wb") as file:
        pickle.dump(value, file, protocol=5)
        pickle.dump("second", file)
    np.testing.assert_equal(pickle.loads(original_of("value.ans")), value)
    with ans_codec.open("value.ans") as file:
        np.testing.assert_equal([pickle.load(file), pickle.load(file)], [value, "second"])


def test_csv():
    rows = [["name", "note"], ["a", "two\nlines"]]
    with ans_codec.open("rows.csv.ans", "wt", newline="") as file:
        csv.writer(file).writerows(rows)
    assert original_of("rows.csv.ans") == b'name,note\r\na,"two\nlines"\r\n'
    with ans_codec.open("rows.csv.ans", "rt", newline="") as file:
        assert list(csv.reader(file)) == rows


@pytest.mark.parametrize("style", [":", "|"])
def test_tarfile(style):
    members = {"first": letters(3 * CHUNK), "second": TEXT}
    with ans_codec.open("all.tar.ans", "w", block_size=CHUNK) as file:
        with tarfile.open(fileobj=file, mode=f"w{style}") as archive:
            for name, content in members.items():
                Path(name).write_bytes(content)
                archive.add(name)
    with tarfile.open(fileobj=io.BytesIO(original_of("all.tar.ans"))) as archive:
        assert archive.getnames() == list(members)
    with ans_codec.open("all.tar.ans") as file, tarfile.open(fileobj=file, mode=f"r{style}*") as archive:
        assert {member.name: archive.extractfile(member).read() for member in archive} == members


@pytest.mark.parametrize("kind", ["b", "t"])
def test_pandas(kind):
    table = pd.read_csv(io.BytesIO(TEXT), names=["row", "sensor", "value"])
    with ans_codec.open("table.csv.ans", f"w{kind}") as file:
        table.to_csv(file, index=False)
    expected = b"row,sensor,value\n" + TEXT
    assert original_of("table.csv.ans") == expected
    # pandas flushes a binary file when it has finished, which must not spoil the compression.
    assert Path("table.csv.ans").stat().st_size < 1.1 * len(command(expected))
    with ans_codec.open("table.csv.ans", f"r{kind}") as file:
        pd.testing.assert_frame_equal(pd.read_csv(file), table)


def test_takes_the_names_that_gzip_has():
    with ans_codec.open("quick.ans", "wb", compresslevel=1) as file:
        file.write(TEXT)
    assert Path("quick.ans").read_bytes() == command(TEXT, "-1")
    with ans_codec.open("quick.ans") as file:
        file.read(100)
        file.rewind()
        assert file.read() == TEXT
