import io
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support import ANS, MIB, ROOT, TEXT, command, letters, python, raises_code

import ans_codec
from ans_codec import decompress

SAMPLES = ROOT / "fixtures/samples"


@pytest.fixture(scope="module")
def packed():
    return command(TEXT)


def files_beside(sample):
    paths = {"dictionary": sample.with_suffix(".dictionary"), "patch_from": sample.with_suffix(".base")}
    return {option: path.read_bytes() for option, path in paths.items() if path.exists()}


def read_as_stream(data, **options):
    with ans_codec.open(io.BytesIO(data), **options) as file:
        return file.read()


def test_good_samples_decode_as_the_command_decodes_them():
    samples = [sample for sample in sorted(SAMPLES.glob("good/*.ans")) if not files_beside(sample)]
    assert len(samples) > 100
    subprocess.run([ANS, "-d", "--output-dir", ".", *samples], check=True)
    originals = {path.name: path for path in Path().rglob("*")}
    for sample in samples:
        original = originals[sample.stem].read_bytes()
        assert decompress(sample.read_bytes()) == original, sample.name
        assert read_as_stream(sample.read_bytes()) == original, sample.name


@pytest.mark.parametrize("read", [decompress, read_as_stream])
def test_refused_samples_raise(read):
    samples = [*SAMPLES.glob("bad/*.ans"), *SAMPLES.glob("unsupported/*.ans")]
    assert len(samples) > 100
    for sample in samples:
        with pytest.raises(ans_codec.AnsError) as caught:
            read(sample.read_bytes(), **files_beside(sample))
        assert (caught.value.code == "UNSUPPORTED") == (sample.parent.name == "unsupported"), sample.name


@pytest.mark.parametrize("read", [decompress, read_as_stream])
def test_errors_have_the_codes_of_the_library(read, packed):
    damaged = bytearray(packed)
    damaged[len(packed) // 2] ^= 1
    for data, options, code in [
        (b"plain text", {}, "NOT_ANS"),
        (b"", {}, "TRUNCATED"),
        (packed[:-1], {}, "TRUNCATED"),
        (damaged, {}, "CORRUPT"),
        (packed + b"junk", {}, "CORRUPT"),
        (packed, {"max_output": len(TEXT) - 1}, "OUTPUT_LIMIT"),
        (packed, {"max_output": 0}, "OUTPUT_LIMIT"),
        (packed, {"max_output": -1}, "INVALID_OPTION"),
        (packed, {"max_window": 1.5}, "INVALID_OPTION"),
        (command(TEXT, "--long=1M"), {"max_window": 1000}, "WINDOW_LIMIT"),
    ]:
        with raises_code(code):
            read(data, **options)
        assert read(packed, max_output=len(TEXT)) == TEXT
    with raises_code("CORRUPT", f"at byte {len(packed)}"):
        read(packed + b"junk")


@pytest.mark.parametrize("read", [decompress, read_as_stream])
@pytest.mark.parametrize(
    ("option", "flag", "code"),
    [("dictionary", "-D", "WRONG_DICTIONARY"), ("patch_from", "--patch-from", "WRONG_BASE")],
)
def test_dictionaries_and_bases(read, option, flag, code):
    Path("reference").write_bytes(TEXT)
    small = command(TEXT[50:900], flag, "reference")
    reference = bytearray(TEXT)
    assert read(small, **{option: reference}) == TEXT[50:900]
    reference[60] ^= 1
    for wrong in (reference, b"", None):
        with raises_code(code):
            read(small, **{option: wrong})


def test_decodes_into_the_start_of_a_buffer(packed):
    out = bytearray(b"?" * (2 * len(TEXT) + 3))
    assert ans_codec.decompressed_size(packed + packed) == 2 * len(TEXT)
    assert decompress(packed + packed, out) == 2 * len(TEXT)
    assert out == TEXT + TEXT + b"???"


def test_a_long_output_fills_a_buffer_and_is_checked_too(packed):
    copies = 3 * MIB // len(TEXT)
    out = np.zeros((copies, len(TEXT)), np.uint8)
    assert decompress(packed * copies, out) == out.nbytes
    assert out.tobytes() == TEXT * copies
    damaged = bytearray(packed * copies)
    damaged[-len(packed) // 2] ^= 1
    with raises_code("CORRUPT"):
        decompress(damaged)
    assert decompress(packed) == TEXT


def test_refuses_a_buffer_that_cannot_take_the_output(packed):
    short = bytearray(len(TEXT) - 1)
    with raises_code("OUTPUT_LIMIT", f"out holds only {len(short)}"):
        decompress(packed, short)
    assert not any(short)
    size = len(TEXT)
    for out in (bytes(size), memoryview(bytearray(2 * size))[::2], np.broadcast_to(np.uint8(0), size)):
        with pytest.raises(TypeError, match="out must be a writable"):
            decompress(packed, out)


def test_needs_neither_the_command_nor_numpy(packed):
    Path("text.ans").write_bytes(packed)
    program = """
        import sys, pathlib, ans_codec
        print(len(ans_codec.decompress(pathlib.Path("text.ans").read_bytes())), "numpy" in sys.modules)"""
    assert python(program, PATH="", ANS_COMMAND="") == f"{len(TEXT)} False\n"


@pytest.mark.parametrize("read", [decompress, read_as_stream])
def test_other_threads_run_meanwhile(read, packed):
    may_run, has_run = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: may_run.wait() and has_run.set())
    interval = sys.getswitchinterval()
    # Python now never takes the GIL from a thread, so the other runs only if a call gives it up.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        may_run.set()
        assert any(read(packed) and has_run.is_set() for _ in range(5000))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_threads_do_not_share_a_decoder():
    originals = [letters(200_000 + number, number) for number in range(8)] * 20
    frames = [ans_codec.compress(original, 1) for original in originals[:8]] * 20
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(decompress, frames)) == originals


def test_ctrl_c_stops_a_long_call():
    frames = ans_codec.compress(letters(MIB), 1) * 256
    out = np.zeros(256 * MIB, np.uint8)
    caller = threading.get_ident()

    def interrupt_once_started():
        while not out[0]:
            pass
        signal.pthread_kill(caller, signal.SIGINT)

    thread = threading.Thread(target=interrupt_once_started, daemon=True)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        decompress(frames, out)
    thread.join()
    assert not out[-1]
