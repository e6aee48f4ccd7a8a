"""Compression for arrays, tables and logs, in the format of the `ans` command.

Reading runs in this process and needs nothing else. Writing needs the `ans` command, on `PATH` or at
`ANS_COMMAND`. The modules `ans_codec.zarr`, `ans_codec.numcodecs` and `ans_codec.fsspec` connect it to those
libraries.
"""

import importlib
from types import ModuleType

from ._compress import compress
from ._decompress import decompress, decompressed_size
from ._errors import AnsError
from ._file import AnsFile, open
from ._options import CompressOptions

__all__ = ["AnsError", "AnsFile", "CompressOptions", "compress", "decompress", "decompressed_size", "open"]
__version__ = "1.3.0"


def __getattr__(name: str) -> ModuleType:
    """Import an integration on first use, so that `import ans_codec` is enough for `ans_codec.zarr`."""
    if name in ("fsspec", "numcodecs", "zarr"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
