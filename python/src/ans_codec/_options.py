"""The options for compressing, and their form in a request to `ans --serve`."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, TypedDict

from ._buffers import byte_view, to_bytes
from ._errors import AnsError

if TYPE_CHECKING:
    from ._buffers import Data

DEFAULT_LEVEL = 5
_MAX_LEVEL = 9


class CompressOptions(TypedDict, total=False):
    """The further keyword arguments of `compress` and `open`. Each means what the command's flag does."""

    ultra: bool
    """The smallest output, slow in both directions. It overrides `level`."""
    type: str
    """What the numbers are, such as `"int16"` or `"f32be"`."""
    shape: Sequence[int]
    """The dimensions of an array, slowest first."""
    row: int
    """The number of records in a row of an image or grid."""
    stride: int
    """The number of bytes in a record."""
    delta: bool
    """Always, or never, code the differences between records."""
    model: str
    """Force one method, such as `"numbers"` or `"columns"`."""
    long: bool | int
    """Find repeats this many bytes back. `True` is 512 MiB."""
    rsyncable: bool
    """Keep a local change in the input local in the output."""
    checksum: bool
    """Whether to store checksums. The default is `True`."""
    block_size: int
    """The most bytes in a block. It limits chunks too, and smaller chunks make seeking cheaper."""
    independent_flushes: bool
    """Code what follows a flush without the bytes before it."""
    threads: int
    """How many chunks to compress at once. The default, 0, is one for each core."""
    codec: str
    """The entropy coder: `"tans"`, `"rans"` or `"rans-standard"`."""
    shuffle: str
    """How tANS spreads symbols over its table."""
    accuracy: int
    """The accuracy of rANS, 0 to 8."""
    table_log: int
    """Tables have 2 ** table_log slots."""


def _camel_case(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)


_PYTHON_NAMES = {_camel_case(name): name for name in [*CompressOptions.__annotations__, "patch_from"]}


def with_python_names(message: str) -> str:
    """Turn "tableLog must be ..." into "table_log must be ..."."""
    return re.sub(r"\w+", lambda word: _PYTHON_NAMES.get(word[0], word[0]), message)


def _to_plain_value(value: object) -> object:
    """Make numpy's scalars and arrays, which JSON does not know, into Python's numbers and lists."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} is not a number, a string or a list")


def _encode_option(name: str, value: object) -> str:
    try:
        return f'"{_camel_case(name)}":{json.dumps(value, allow_nan=False, default=_to_plain_value)}'
    except (TypeError, ValueError):
        raise AnsError("INVALID_OPTION", f"{name} cannot be {value!r}") from None


def check_names(options: Mapping[str, object]) -> None:
    """Refuse an unknown keyword argument, as Python would. The encoder checks the values."""
    for name in options:
        if name not in CompressOptions.__annotations__:
            known = ", ".join(["level", "dictionary", "patch_from", *CompressOptions.__annotations__])
            raise TypeError(f"unexpected keyword argument {name!r}; the options for compressing are {known}")


def check_codec_options(level: object, ultra: object) -> None:
    """Check what a codec stores in an array's metadata. A reader does this too, and may have no encoder."""
    if type(level) is not int or not 1 <= level <= _MAX_LEVEL:
        raise AnsError("INVALID_OPTION", f"level must be an int from 1 to {_MAX_LEVEL}, not {level!r}")
    if not isinstance(ultra, bool):
        raise AnsError("INVALID_OPTION", f"ultra must be True or False, not {ultra!r}")


@dataclass(frozen=True)
class FrameSettings:
    """Everything that the encoder needs to start a frame."""

    options_json: bytes
    dictionary: bytes | None
    base: memoryview | None

    @classmethod
    def from_arguments(
        cls, level: int, dictionary: Data | None, patch_from: Data | None, options: CompressOptions
    ) -> Self:
        check_names(options)
        references = {"dictionary": dictionary is not None, "patch_from": patch_from is not None}
        members = {"level": level, **options, **references}
        encoded = [_encode_option(name, value) for name, value in members.items() if value is not None]
        return cls(
            options_json=f"{{{','.join(encoded)}}}".encode(),
            dictionary=None if dictionary is None else to_bytes(dictionary),
            base=None if patch_from is None else byte_view(patch_from),
        )
