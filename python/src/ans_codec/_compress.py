from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from . import _pool
from ._buffers import byte_view
from ._encoder import PIECE_BYTES, Encoder
from ._hints import add_hints, hints_for
from ._options import DEFAULT_LEVEL, CompressOptions, FrameSettings

if TYPE_CHECKING:
    from ._buffers import Data


def compress(
    data: Data,
    level: int = DEFAULT_LEVEL,
    *,
    dictionary: Data | None = None,
    patch_from: Data | None = None,
    **options: Unpack[CompressOptions],
) -> bytes:
    """Compress `data` to the same bytes as the `ans` command would.

    Args:
        data: Any buffer. An array is read in C order, as by `tobytes`. Its dtype and shape are hints for
            the encoder, and are not stored.
        level: The effort, from 1 to 9.
        dictionary: The output of `ans --train`, or any bytes like the data. It helps with small inputs.
        patch_from: An older version of the data. Only the changes are stored.
        **options: See `CompressOptions`.

    Raises:
        AnsError: An option is wrong (`INVALID_OPTION`), the `ans` command is missing (`NO_COMMAND`), or its
            process died twice (`WORKER_FAILED`).
    """
    content = byte_view(data)
    settings = FrameSettings.from_arguments(
        level, dictionary, patch_from, add_hints(options, hints_for(data))
    )

    def encode(encoder: Encoder) -> bytes:
        *pieces, last = (content[at : at + PIECE_BYTES] for at in range(0, len(content) or 1, PIECE_BYTES))
        return b"".join([*map(encoder.write, pieces), encoder.end(last)])

    return _pool.run_frame(settings, encode)
