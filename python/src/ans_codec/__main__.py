"""`python -m ans_codec`: decompress files where the `ans` command is not installed."""

import argparse
import os
import shutil
import signal
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from . import AnsError, AnsFile, __version__

_SUFFIX = ".ans"


@dataclass
class _Arguments:
    files: list[str] = field(default_factory=list)
    decompress: bool = False
    stdout: bool = False
    force: bool = False
    dictionary: Path | None = None
    patch_from: Path | None = None
    max_output: int | None = None


def _parse_arguments() -> _Arguments:
    parser = argparse.ArgumentParser(
        prog="python -m ans_codec",
        description="Decompress each FILE.ans to FILE, keeping the input. To compress, use the ans command.",
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="with none, or -, read stdin and write stdout"
    )
    parser.add_argument("-d", "--decompress", action="store_true", required=True, help="decompress")
    parser.add_argument("-c", "--stdout", action="store_true", help="write to standard output")
    parser.add_argument("-f", "--force", action="store_true", help="replace existing files")
    parser.add_argument("-D", "--dictionary", type=Path, metavar="FILE", help="the dictionary that was used")
    parser.add_argument("--patch-from", type=Path, metavar="FILE", help="the older version that was used")
    parser.add_argument("--max-output", type=int, metavar="BYTES", help="fail rather than produce more")
    parser.add_argument("-V", "--version", action="version", version=f"ans_codec {__version__}")
    return parser.parse_intermixed_args(namespace=_Arguments())


def _restore(original: AnsFile, source: Path, arguments: _Arguments) -> None:
    """Write the original beside `source`. It gets its name only once it is complete."""
    if source.suffix != _SUFFIX:
        raise OSError(f"the name does not end in {_SUFFIX}; use -c")
    target = source.with_suffix("")
    if arguments.dictionary is not None and target.exists() and target.samefile(arguments.dictionary):
        raise OSError(f"{target} is the dictionary, and cannot be the output too")
    if os.path.lexists(target) and not arguments.force:
        raise OSError(f"{target} already exists; use -f to replace it")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".ans-") as folder:
        partial = Path(folder, target.name)
        with partial.open("wb") as output:
            shutil.copyfileobj(original, output)
        shutil.copystat(source, partial)
        partial.replace(target)


def _decompress(name: str, arguments: _Arguments) -> None:
    with AnsFile(
        sys.stdin.buffer if name == "-" else name,
        dictionary=None if arguments.dictionary is None else arguments.dictionary.read_bytes(),
        patch_from=None if arguments.patch_from is None else arguments.patch_from.read_bytes(),
        max_output=arguments.max_output,
    ) as original:
        if name == "-" or arguments.stdout:
            while piece := original.read1():
                sys.stdout.buffer.write(piece)
                sys.stdout.buffer.flush()
        else:
            _restore(original, Path(name), arguments)


def main() -> int:
    """Run the command, and return its exit status."""
    arguments = _parse_arguments()
    if hasattr(signal, "SIGPIPE"):
        # End quietly when the reader has had enough, as in `| head`.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    status = 0
    for name in arguments.files or ["-"]:
        try:
            _decompress(name, arguments)
        except (AnsError, OSError) as error:
            print(f"ans_codec: {'stdin' if name == '-' else name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
