"""Getting at the bytes of any buffer, numpy's arrays included, without depending on numpy."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

if TYPE_CHECKING:
    import numpy as np
    from typing_extensions import Buffer

    Array: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.generic[object]]]
    # Before Python 3.12, type checkers do not know that an array is a buffer.
    Data: TypeAlias = Buffer | Array

_HOLDS_OBJECTS = (
    "an array of Python objects holds only pointers; convert it to a fixed-size dtype, or pickle it"
)


def is_array(data: object) -> TypeGuard[Array]:
    """Whether `data` is a numpy array. If nobody has imported numpy, it cannot be one."""
    array_type: type | None = getattr(sys.modules.get("numpy"), "ndarray", None)
    return array_type is not None and isinstance(data, array_type)


def byte_view(data: Data) -> memoryview:
    """The bytes of `data` in C order, as one dimension. They are copied only if they are not contiguous."""
    if is_array(data):
        return _array_bytes(data)
    view = memoryview(data)
    # Field names stand between colons, and may contain any letter.
    if "O" in view.format and "O" in re.sub(":[^:]*:", "", view.format):
        raise TypeError(_HOLDS_OBJECTS)
    return view.cast("B") if view.c_contiguous and view.nbytes > 0 else memoryview(view.tobytes())


def to_bytes(data: Data) -> bytes:
    """The bytes of `data` in a form that cannot change. `bytes` are not copied."""
    return data if isinstance(data, bytes) else byte_view(data).tobytes()


def _array_bytes(array: Array) -> memoryview:
    import numpy as np

    if array.dtype.hasobject:
        raise TypeError(_HOLDS_OBJECTS)
    if array.nbytes == 0:
        return memoryview(b"")
    # As opaque items, datetimes have a buffer too, and a copy keeps the padding between a record's fields.
    items = np.asarray(array).view(f"V{array.itemsize}")
    return np.ascontiguousarray(items).reshape(-1).view(np.uint8).data
