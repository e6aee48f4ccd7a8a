"""The client's side of the protocol of `ans --serve`, which docs/serve.md specifies."""

import json
import struct

from ._errors import AnsError
from ._options import FrameSettings, with_python_names
from ._process import HOW_TO_INSTALL, Process

PROTOCOL_VERSION = 1
# Input is sent in pieces of the encoder's usual chunk size, which saves it a copy.
PIECE_BYTES = 4 << 20

_HEADER = struct.Struct("<cI")
_MAX_GREETING_BYTES = 1 << 16
_MAX_DICTIONARY_BYTES = 1 << 30
_MAX_BASE_BYTES = 1 << 31


class Encoder:
    """One `ans --serve` process. It writes one frame at a time, for one caller at a time."""

    def __init__(self) -> None:
        self._process = Process()
        self._dictionary: bytes | None = None
        self._has_base = False
        self._awaits_reply = False
        try:
            self._check_greeting()
        except BaseException:
            self.stop()
            raise

    @property
    def is_ready(self) -> bool:
        """Whether the next reply will belong to the next request. After an interrupted call it would not."""
        return not self._awaits_reply and self._process.is_running

    def start(self, settings: FrameSettings) -> None:
        """Start a frame, abandoning any that is open."""
        if settings.dictionary is not None and settings.dictionary != self._dictionary:
            _check_size("dictionary", len(settings.dictionary), _MAX_DICTIONARY_BYTES)
            self._dictionary = None
            self._request(b"D", settings.dictionary)
            self._dictionary = settings.dictionary
        if settings.base is not None:
            _check_size("patch_from", len(settings.base), _MAX_BASE_BYTES)
            self._has_base = True
            self._request(b"B", settings.base)
        self._request(b"S", settings.options_json)

    def write(self, data: bytes | memoryview) -> bytes:
        """Add up to PIECE_BYTES to the frame, and return whatever output is ready."""
        return self._request(b"W", data)

    def flush(self, data: bytes | memoryview) -> bytes:
        """Like `write`, but the output covers all the input so far."""
        return self._request(b"F", data)

    def end(self, data: bytes | memoryview) -> bytes:
        """Like `write`, but the output completes the frame."""
        output = self._request(b"E", data)
        if self._has_base:
            # A base may be large, and an idle process should not hold on to it.
            self._request(b"B", b"")
            self._has_base = False
        return output

    def stop(self) -> None:
        self._process.stop()

    def _request(self, request_type: bytes, payload: bytes | memoryview) -> bytes:
        self._awaits_reply = True
        try:
            self._process.send(_HEADER.pack(request_type, len(payload)))
            self._process.send(payload)
            reply_type, length = _HEADER.unpack(self._process.receive(_HEADER.size))
            reply = self._process.receive(length)
        except (BrokenPipeError, EOFError):
            ending = self._process.explain_exit()
            raise AnsError("WORKER_FAILED", f"the ans process that was compressing {ending}") from None
        self._awaits_reply = False
        if reply_type == b"K":
            return reply
        error = json.loads(reply)
        raise AnsError(error["code"], with_python_names(error["message"]))

    def _check_greeting(self) -> None:
        try:
            reply_type, length = _HEADER.unpack(self._process.receive(_HEADER.size))
            if reply_type != b"H" or length > _MAX_GREETING_BYTES:
                raise self._unusable("did not greet as ans does")
            version = json.loads(self._process.receive(length))["protocol"]
        except EOFError:
            ending = self._process.explain_exit()
            if self._process.was_killed:
                raise AnsError("WORKER_FAILED", f"the ans process that was starting {ending}") from None
            raise self._unusable(ending) from None
        if version != PROTOCOL_VERSION:
            raise self._unusable(f"speaks protocol {version}, and this package speaks {PROTOCOL_VERSION}")

    def _unusable(self, cause: str) -> AnsError:
        return AnsError("NO_COMMAND", f"`{self._process.command} --serve` {cause}. {HOW_TO_INSTALL}")


def _check_size(option: str, size: int, limit: int) -> None:
    if size > limit:
        raise AnsError("INVALID_OPTION", f"{option} has {size} bytes, and may have at most {limit}")
