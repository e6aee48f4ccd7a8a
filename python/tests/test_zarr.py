import json
import pickle
from pathlib import Path

import numcodecs
import numpy as np
import pytest
import xarray as xr
import zarr
from support import command, python, raises_code, terrain

from ans_codec.zarr import AnsCodec

pytestmark = pytest.mark.filterwarnings("ignore::zarr.errors.UnstableSpecificationWarning")

CODECS = {2: numcodecs.get_codec({"id": "ans", "level": 1}), 3: AnsCodec(level=1)}


def store(data, zarr_format, **options):
    options = {"chunks": (60, 75), "compressors": CODECS[zarr_format], **options}
    zarr.create_array("a.zarr", shape=data.shape, dtype=data.dtype, zarr_format=zarr_format, **options)[:] = (
        data
    )


# At level 1 the hints decide the output.
@pytest.mark.parametrize(("zarr_format", "chunk", "flag"), [(2, "1.0", "i16be"), (3, "c/1/0", "i16")])
def test_a_chunk_is_what_the_command_makes_with_hints(zarr_format, chunk, flag):
    grid = terrain().astype(">i2")
    store(grid, zarr_format)
    stored = grid[60:, :75].astype(">i2" if flag.endswith("be") else "<i2").tobytes()
    assert Path("a.zarr", chunk).read_bytes() == command(stored, "-1", "--type", flag, "--shape=60,75")


@pytest.mark.parametrize("zarr_format", [2, 3])
def test_a_store_opens_with_no_import_and_no_command(zarr_format):
    store(terrain(), zarr_format)
    program = "import zarr; print(zarr.open('a.zarr', mode='r')[:].sum())"
    assert python(program, PATH="", ANS_COMMAND="") == f"{terrain().sum()}\n"


@pytest.mark.parametrize("zarr_format", [2, 3])
@pytest.mark.parametrize("dtype", ["bool", ">f8", "complex64", "M8[s]", "U4", "T", "<i2,<f4"])
def test_dtypes(zarr_format, dtype):
    grid = terrain(70, 80).astype(dtype)
    store(grid, zarr_format)
    np.testing.assert_array_equal(zarr.open("a.zarr")[:], grid)


@pytest.mark.parametrize(
    ("zarr_format", "options"),
    [
        (2, {"order": "F"}),
        (2, {"filters": numcodecs.Delta("i4")}),
        (3, {"shards": (120, 150)}),
        (3, {"filters": zarr.codecs.TransposeCodec(order=(1, 0))}),
        (3, {"serializer": zarr.codecs.BytesCodec(endian="big")}),
        (3, {"compressors": [zarr.codecs.Crc32cCodec(), AnsCodec(ultra=True)]}),
    ],
)
def test_beside_other_features(zarr_format, options):
    grid = terrain().astype("i4")
    store(grid, zarr_format, **options)
    np.testing.assert_array_equal(zarr.open("a.zarr")[50:70, 3:], grid[50:70, 3:])


def test_metadata():
    store(terrain(), 3, compressors={"name": "ans", "configuration": {"level": 3}})
    codecs = json.loads(Path("a.zarr/zarr.json").read_text())["codecs"]
    assert codecs[-1] == {"name": "ans", "configuration": {"level": 3}}
    assert AnsCodec.from_dict({"name": "ans"}) == AnsCodec(5)
    assert AnsCodec.from_dict({"name": "ans", "configuration": {"ultra": True, "later": 1}}).ultra
    assert pickle.loads(pickle.dumps(AnsCodec(2, True))).to_dict()["configuration"] == {
        "level": 2,
        "ultra": True,
    }
    assert CODECS[2].get_config() == {"id": "ans", "level": 1, "ultra": False}


@pytest.mark.parametrize("options", [{"level": 0}, {"level": "5"}, {"ultra": 1}])
def test_wrong_settings_fail_before_anything_is_stored(options):
    with raises_code("INVALID_OPTION"):
        AnsCodec(**options)
    with raises_code("INVALID_OPTION"):
        numcodecs.get_codec({"id": "ans", **options})


def test_a_damaged_chunk_raises():
    store(terrain(), 3)
    chunk = Path("a.zarr/c/0/0")
    chunk.write_bytes(chunk.read_bytes()[:-9])
    with raises_code("TRUNCATED"):
        zarr.open("a.zarr")[:]


def test_numcodecs_keeps_the_order_in_memory():
    grid = np.asfortranarray(terrain())
    packed = CODECS[2].encode(grid)
    assert command(packed, "-d") == grid.tobytes(order="F")
    out = np.zeros_like(grid)
    assert CODECS[2].decode(packed, out) is out
    np.testing.assert_array_equal(out, grid)


@pytest.mark.parametrize("zarr_format", [2, 3])
def test_xarray(zarr_format):
    days = np.arange(120).astype("M8[D]").astype("M8[ns]")
    dataset = xr.Dataset({"height": (("day", "x"), terrain() / 4)}, {"day": days})
    encoding = {name: {"compressors": [CODECS[zarr_format]]} for name in ("height", "day")}
    dataset.to_zarr("d.zarr", zarr_format=zarr_format, encoding=encoding, consolidated=False)
    first_chunk = Path("d.zarr/height", "0.0" if zarr_format == 2 else "c/0/0")
    assert command(first_chunk.read_bytes(), "-d") == (terrain() / 4).tobytes()
    xr.testing.assert_identical(xr.open_zarr("d.zarr", consolidated=False).load(), dataset)
