"""Turning the dtype and shape of an array into the encoder's hints: `type`, `stride` and `shape`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._buffers import is_array
from ._options import CompressOptions

if TYPE_CHECKING:
    import numpy as np

    from ._buffers import Data

# The encoder's limits.
_MAX_STRIDE = 256
_MAX_DIMENSIONS = 32
_TYPES = {"u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "f16", "f32", "f64"}

# The encoder's kind of number, for each of numpy's kinds and for each of the struct module's formats.
_KIND_OF_DTYPE = {"b": "u", "u": "u", "i": "i", "m": "i", "M": "i", "f": "f", "c": "f"}
_KIND_OF_FORMAT = {
    **dict.fromkeys("?BHILQN", "u"),
    **dict.fromkeys("bhilqn", "i"),
    **dict.fromkeys(["e", "f", "d", "Zf", "Zd"], "f"),
}


def hints_for(data: Data) -> CompressOptions:
    """The hints for an array or a typed buffer. Plain bytes get none."""
    if is_array(data):
        return hints_for_dtype(data.dtype, data.shape)
    view = memoryview(data)
    if view.itemsize == 1 and view.format in ("B", "c") and view.ndim == 1:
        return {}
    code = view.format.lstrip("@=<>!")
    byte_order = view.format.removesuffix(code)
    is_big_endian = byte_order in (">", "!") or (byte_order != "<" and sys.byteorder == "big")
    number_size = view.itemsize // 2 if code.startswith("Z") else view.itemsize
    number_type = _type_name(_KIND_OF_FORMAT.get(code), number_size, is_big_endian)
    return _hints(number_type, number_size, view.itemsize, view.shape or ())


def hints_for_dtype(dtype: np.dtype[np.generic[object]], shape: Sequence[int]) -> CompressOptions:
    """The hints for an array of this dtype and shape, in C order."""
    number_size = dtype.itemsize // 2 if dtype.kind == "c" else dtype.itemsize
    number_type = _type_name(_KIND_OF_DTYPE.get(dtype.kind), number_size, dtype.str.startswith(">"))
    return _hints(number_type, number_size, dtype.itemsize, shape)


def add_hints(options: CompressOptions, hints: CompressOptions) -> CompressOptions:
    """`options`, with those of the hints that neither repeat nor contradict them."""
    given = {name for name, value in options.items() if value is not None}
    if options.get("model") not in (None, "auto", "numbers") or given & {"stride", "delta"}:
        return options
    kept = hints.copy()
    if "type" in given:
        kept.pop("stride", None)
    if "row" in given:
        kept.pop("shape", None)
    return kept | options


def _type_name(kind: str | None, size: int, is_big_endian: bool) -> str | None:
    name = f"{kind}{8 * size}"
    if name not in _TYPES:
        return None
    return f"{name}be" if is_big_endian and size > 1 else name


def _hints(
    number_type: str | None, number_size: int, item_size: int, shape: Sequence[int]
) -> CompressOptions:
    if not shape or 0 in shape or not 1 <= item_size <= _MAX_STRIDE:
        return {}
    # The shape matters for records too: `stride` alone would keep the encoder from looking for repeats.
    hints: CompressOptions = {"shape": shape[-_MAX_DIMENSIONS:]}
    if number_type is not None:
        hints["type"] = number_type
    if number_type is None or number_size != item_size:
        hints["stride"] = item_size
    return hints
