"""Starting and stopping `ans --serve` processes, and keeping them apart from forked children."""

import os
import select
import shutil
import subprocess
import sys
import threading
import weakref
from contextlib import suppress

from ._errors import AnsError

HOW_TO_INSTALL = (
    "To install it, get Node 20 or later, and run `npm ci && npm link` in a checkout of ans-codec 1.3.0 or "
    "later. Then `ans` must be on PATH, or its path in ANS_COMMAND. Decompressing works without it."
)

# How long to wait for a process that has closed its output, or has been killed, to exit.
_EXIT_SECONDS = 5

_running: "weakref.WeakSet[Process]" = weakref.WeakSet()
# Held while a process starts. A fork at that moment would inherit pipes that it could not find to close.
_starting = threading.RLock()


def _find_command() -> str:
    named = os.environ.get("ANS_COMMAND")
    command = shutil.which(named or "ans")
    if command is None:
        cause = f"ANS_COMMAND is {named!r}, which is not an executable file" if named else "it is not on PATH"
        raise AnsError("NO_COMMAND", f"compressing needs the ans command, but {cause}. {HOW_TO_INSTALL}")
    return command


class Process:
    """One `ans --serve` process, and the pipes to it. It is killed when this object is collected."""

    # True from its start until it is stopped or disowned.
    _is_ours = False

    def __init__(self) -> None:
        self.command = _find_command()
        with _starting:
            try:
                self._popen = subprocess.Popen(
                    [self.command, "--serve"],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    # Ctrl-C goes to the terminal's whole process group. It must not end a file's encoder
                    # before Python has closed that file.
                    start_new_session=True,
                )
            except OSError as error:
                message = f"cannot run {self.command}: {error.strerror}. {HOW_TO_INSTALL}"
                raise AnsError("NO_COMMAND", message) from error
            self._is_ours = True
            _running.add(self)
        assert self._popen.stdin is not None
        assert self._popen.stdout is not None
        self._stdin, self._stdout = self._popen.stdin, self._popen.stdout

    @property
    def is_running(self) -> bool:
        """Only for a process that owes no reply, whose output can have nothing to read but its end."""
        if not self._is_ours:
            return False
        if sys.platform == "win32":
            return self._popen.poll() is None
        # Here Popen.poll takes a lock, which Ctrl-C at the wrong moment would leave locked for good.
        output = select.poll()
        output.register(self._stdout, select.POLLIN)
        return not output.poll(0)

    @property
    def was_killed(self) -> bool:
        return (self._popen.returncode or 0) < 0

    def send(self, data: bytes | memoryview) -> None:
        """Write all of `data`. Raises BrokenPipeError if the process has gone."""
        unsent = memoryview(data)
        while unsent:
            unsent = unsent[self._stdin.write(unsent) :]

    def receive(self, length: int) -> bytes:
        """Read exactly `length` bytes. Raises EOFError if the process has gone."""
        parts = []
        while length > 0:
            part = self._stdout.read(length)
            if not part:
                raise EOFError
            parts.append(part)
            length -= len(part)
        return b"".join(parts)

    def explain_exit(self) -> str:
        """Wait for a process that has closed its pipes, and say how it ended."""
        try:
            _, printed = self._popen.communicate(timeout=_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            return "stopped answering"
        finally:
            self.stop()
        status = self._popen.returncode
        ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        said = printed.decode(errors="replace").strip()
        return f"{ending} ({said})" if said else ending

    def stop(self) -> None:
        if not self._is_ours:
            return
        self._let_go()
        self._popen.kill()
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(_EXIT_SECONDS)

    def __del__(self) -> None:
        self.stop()

    def disown(self) -> None:
        """In a forked child: let go of the parent's process without disturbing it."""
        self._let_go()
        # This tells Popen that the process is no child of ours, so that it does not warn about it.
        self._popen.poll()

    def _let_go(self) -> None:
        self._is_ours = False
        for pipe in (self._popen.stdin, self._popen.stdout, self._popen.stderr):
            if pipe is not None:
                pipe.close()


def stop_all() -> None:
    """Stop every process that this Python process has started."""
    for process in list(_running):
        process.stop()


def _disown_all() -> None:
    _starting.release()
    for process in list(_running):
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_disown_all
    )
