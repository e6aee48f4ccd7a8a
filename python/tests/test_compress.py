import array
import ctypes
import mmap
import pickle
from pathlib import Path

import numpy as np
import pytest
from support import MIB, TEXT, command, letters, raises_code, terrain

import ans_codec
from ans_codec import compress, decompress


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"level": np.int64(2), "checksum": False}, ["-2", "--no-check"]),
        ({"ultra": True}, ["--ultra"]),
        (
            {"codec": "rans", "table_log": 9, "block_size": 4096},
            ["--codec=rans", "--table-log=9", "--block-size=4K"],
        ),
        ({"long": True, "rsyncable": True, "type": None}, ["--long", "--rsyncable"]),
    ],
)
def test_gives_the_bytes_of_the_command(options, flags):
    packed = compress(TEXT, **options)
    assert packed == command(TEXT, *flags)
    assert decompress(packed) == TEXT


@pytest.mark.parametrize("length", [0, 1, 4 * MIB, 9 * MIB + 1])
def test_any_length_on_two_threads(length):
    data = letters(length)
    packed = compress(data, 1, threads=2)
    assert packed == command(data, "-1", "-T1")
    assert decompress(packed) == data


def test_dictionaries_and_bases_do_not_leak_into_other_calls():
    first, second = TEXT[:5000], letters(5000)
    Path("first").write_bytes(first)
    Path("second").write_bytes(second)
    data = first[100:600] + second[100:600]
    changing = bytearray(first)
    assert compress(data, dictionary=changing) == command(data, "-D", "first")
    changing[:] = second
    assert compress(data, dictionary=changing) == command(data, "-D", "second")
    assert compress(data, patch_from=first) == command(data, "--patch-from", "first")
    assert compress(data) == command(data)


def test_plain_buffers_get_no_hints():
    expected = command(TEXT, "-1")
    with mmap.mmap(-1, len(TEXT)) as mapped:
        mapped.write(TEXT)
        assert compress(mapped, 1) == expected
    assert compress(bytearray(TEXT), 1) == expected
    assert compress(memoryview(TEXT[::-1])[::-1], 1) == expected


# Level 1 looks for no structure of its own, so there the hints decide the output.
@pytest.mark.parametrize(
    ("dtype", "flags"),
    [
        ("bool", "--type=u8"),
        ("int8", "--type=i8"),
        ("<u2", "--type=u16"),
        (">i4", "--type=i32be"),
        ("float16", "--type=f16"),
        (">f8", "--type=f64be"),
        ("complex64", "--type=complex64"),
        (">c16", "--type=f64be --stride=16"),
        ("datetime64[s]", "--type=datetime64[s]"),
        (">m8[ns]", "--type=i64be"),
        ("<i2,>f4", "--stride=6"),
    ],
)
def test_dtype_and_shape_become_hints(dtype, flags):
    grid = terrain() > 60 if dtype == "bool" else terrain().astype(dtype)
    packed = compress(grid, 1)
    assert packed == command(grid.tobytes(), "-1", "--shape=120,150", *flags.split())
    assert len(packed) < len(compress(grid.tobytes(), 1)) / 2


def test_typed_buffers_get_hints_without_numpy():
    grid = terrain().astype(">i2")
    rows = (ctypes.c_int16.__ctype_be__ * 150 * 120).from_buffer_copy(grid)
    assert compress(rows, 1) == command(grid.tobytes(), "-1", "--type=i16be", "--shape=120,150")
    series = array.array("f", terrain().flat)
    assert compress(series, 1) == command(series.tobytes(), "-1", "--type=f32", "--shape=18000")


def test_options_override_hints():
    grid = terrain().astype("u2")
    raw = grid.tobytes()
    assert compress(grid, 1, type="i8", row=300) == command(raw, "-1", "--type=i8", "--row=300")
    assert compress(grid, model="order1") == command(raw, "--model=order1")
    assert compress(grid, stride=2, delta=True) == command(raw, "--stride=2", "--delta")


DTYPES = [
    *(code for code in np.typecodes["All"] if code not in "OSUVMm"),
    *(">i2", ">u8", ">f4", ">c8", "M8[D]", ">M8[ns]", "m8[us]", "S5", "U3", ">U3", "U100"),
    [("time", "M8[s]"), ("Open", ">f4"), ("corner", "i2", (2,)), ("inner", [("flag", "?")])],
    [("wide", "f8", (40,))],
]
LAYOUTS = {
    "contiguous": lambda grid: grid,
    "fortran": np.asfortranarray,
    "strided": lambda grid: grid[::-2, 1::3],
    "broadcast": lambda grid: np.broadcast_to(grid[0], (3, 50)),
    "no dimensions": lambda grid: grid[1, 1, ...],
    "empty": lambda grid: grid[:0],
    "40 dimensions": lambda grid: grid.reshape(2, 20, *[1] * 37, 50),
}


@pytest.mark.parametrize("dtype", DTYPES, ids=str)
def test_every_dtype_in_every_layout(dtype):
    grid = terrain(40, 50).astype(dtype)
    assert len(compress(grid)) < grid.nbytes / 2
    for name, layout in LAYOUTS.items():
        original = layout(grid)
        packed = compress(original)
        np.testing.assert_array_equal(np.frombuffer(decompress(packed), dtype), original.ravel(), name)
        restored = np.zeros_like(original)
        assert decompress(packed, restored) == original.nbytes
        np.testing.assert_array_equal(restored, original, name)


def test_padding_between_fields_is_kept():
    raw = letters(16 * 100)
    records = np.frombuffer(raw, np.dtype("u1,f8", align=True))
    assert decompress(compress(records[::2])) == b"".join(raw[at : at + 16] for at in range(0, len(raw), 32))


@pytest.mark.parametrize(
    "data",
    ["text", 5, np.array([None]), np.zeros(1, "i4,O"), np.array(["a"], "T"), memoryview(np.array([None]))],
)
def test_refuses_what_has_no_bytes_of_its_own(data):
    with pytest.raises(TypeError, match=r"bytes-like object is required|only pointers"):
        compress(data)


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ({"level": 10}, "INVALID_OPTION", "level must be a whole number from 1 to 9, not 10"),
        ({"table_log": 99}, "INVALID_OPTION", "table_log must be"),
        ({"level": float("nan")}, "INVALID_OPTION", "level cannot be nan"),
        ({"shape": {1}}, "INVALID_OPTION", "shape cannot be"),
        ({"type": "x" * 100_000}, "INVALID_INPUT", "its limit is 65536"),
        ({"dictionary": b"\x89AND\x01"}, "CORRUPT", "dictionary"),
    ],
)
def test_a_bad_request_fails_and_the_next_works(options, code, message):
    before = compress(TEXT[:500], dictionary=TEXT)
    with raises_code(code, message):
        compress(TEXT, **options)
    assert compress(TEXT[:500], dictionary=TEXT) == before


def test_a_base_over_the_limit_is_refused_before_it_is_sent():
    with raises_code("INVALID_OPTION", "patch_from has 2147483649 bytes"):
        compress(TEXT, patch_from=np.empty(2**31 + 1, np.uint8))


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="unexpected keyword argument 'compresslevel'"):
        compress(TEXT, compresslevel=9)


def test_errors_survive_pickling():
    error = pickle.loads(pickle.dumps(ans_codec.AnsError("TRUNCATED", "it ends too soon")))
    assert (type(error), error.code, str(error)) == (ans_codec.AnsError, "TRUNCATED", "it ends too soon")
