"""The encoder's processes: threads, forks, signals, and what is left when Python ends."""

import io
import multiprocessing
import os
import signal
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from support import (
    ANS,
    HANG_SECONDS,
    MIB,
    TEXT,
    command,
    during_request,
    encoder_processes,
    letters,
    python,
    raises_code,
    wait_for_exit,
    wait_until,
)

import ans_codec
from ans_codec import compress, decompress

pytestmark = pytest.mark.filterwarnings("ignore:.*is multi-threaded, use of fork:DeprecationWarning")

MESSAGES = [f"message {number} ".encode() * (1 + number * 37 % 500) for number in range(200)]


def press_ctrl_c():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


def kill_all(processes):
    for process in processes:
        process.kill()


def use_command(monkeypatch, script):
    Path("fake-ans").write_text(f"#!/bin/sh\n{script}\n")
    Path("fake-ans").chmod(0o755)
    monkeypatch.setenv("ANS_COMMAND", "./fake-ans")


def start_python(code):
    """Start a program in a process group of its own, as a shell would, and wait for its first line."""
    child = subprocess.Popen(
        [sys.executable, "-uc", textwrap.dedent(code)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        process_group=0,
    )
    assert child.stdout.readline() == b"ready\n"
    return child


@pytest.mark.usefixtures("no_encoders")
def test_one_process_serves_every_call_and_survives_errors():
    compress(b"first")
    before = encoder_processes()
    with raises_code("INVALID_OPTION"):
        compress(b"second", 0)
    with ans_codec.open("large.ans", "w", 1) as file:
        file.write(letters(5 * MIB))
    compress(b"third")
    assert len(before) == 1
    assert encoder_processes() == before


@pytest.mark.usefixtures("no_encoders")
def test_each_thread_gets_its_own_reply_from_at_most_one_process_for_each_core():
    def round_trip(message):
        dictionary = message[:20] if len(message) % 2 else None
        restored = decompress(compress(message, dictionary=dictionary), dictionary=dictionary)
        return restored, {process.pid for process in encoder_processes()}

    with ThreadPoolExecutor(32) as pool:
        restored, process_ids = zip(*pool.map(round_trip, MESSAGES), strict=True)
    assert list(restored) == MESSAGES
    assert len(set().union(*process_ids)) <= os.cpu_count()


def test_more_open_files_than_cores_do_not_block_each_other():
    program = """
        import os
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        import ans_codec
        with ans_codec.open("a.ans", "wt") as a, ans_codec.open("b.ans", "wt") as b:
            for number in range(3):
                print("a", number, file=a, flush=True)
                print("b", number, file=b, flush=True)
                assert ans_codec.decompress(ans_codec.compress(b"between")) == b"between"
    """
    python(program)
    assert command(Path("a.ans").read_bytes() + Path("b.ans").read_bytes(), "-d") == (
        b"a 0\na 1\na 2\nb 0\nb 1\nb 2\n"
    )


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_multiprocessing_while_threads_of_the_parent_compress(method):
    expected = [compress(message) for message in MESSAGES]
    done = threading.Event()

    def keep_compressing():
        while not done.is_set():
            assert compress(MESSAGES[7]) == expected[7]

    with ThreadPoolExecutor(3) as threads:
        background = [threads.submit(keep_compressing) for _ in range(3)]
        try:
            with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
                assert list(pool.map(compress, MESSAGES, timeout=HANG_SECONDS)) == expected
                with raises_code("TRUNCATED"):
                    pool.submit(decompress, expected[0][:-1]).result()
        finally:
            done.set()
    assert [future.exception() for future in background] == [None] * 3


def test_a_forked_child_cannot_spoil_the_parents_files():
    program = """
        import os, sys, ans_codec
        small, flushed = ans_codec.open("small.ans", "wt"), ans_codec.open("flushed.ans", "wb")
        small.write("small, ")
        flushed.write(b"before ")
        flushed.flush()
        if os.fork() == 0:
            try:
                flushed.write(b"child")
            except ans_codec.AnsError as error:
                print(error.code, ans_codec.decompress(ans_codec.compress(b"own")))
            flushed.close()
            sys.exit()
        os.wait()
        flushed.write(b"after")"""
    assert python(program) == "INVALID_INPUT b'own'\n"
    both = Path("small.ans").read_bytes() + Path("flushed.ans").read_bytes()
    assert command(both, "-d") == b"small, before after"


@pytest.mark.parametrize("data", [b"waits for its reply", bytes(MIB)], ids=["receiving", "sending"])
def test_after_ctrl_c_the_next_call_gets_its_own_reply(data):
    expected = compress(TEXT)
    with pytest.raises(KeyboardInterrupt), during_request(lambda _: press_ctrl_c()):
        compress(b"", patch_from=data)
    assert compress(TEXT) == expected


def test_interrupts_at_any_moment_never_mix_up_replies():
    # Python handles a signal as a function starts, or after a call into C. Each such moment is tried.
    program = """
        import itertools, sys, ans_codec
        class Interrupt(BaseException): pass
        def interrupt_at(moment):
            moments = itertools.count()
            def profile(frame, event, argument):
                if event in ("call", "c_return") and next(moments) == moment:
                    raise Interrupt
            sys.setprofile(profile)
        for moment in itertools.count():
            message = str(moment).encode() * 20
            assert ans_codec.decompress(ans_codec.compress(message)) == message
            try:
                interrupt_at(moment)
                ans_codec.compress(b"interrupted")
                sys.setprofile(None)
                break
            except Interrupt:
                pass
        print(moment)"""
    assert int(python(program)) > 50


def test_ctrl_c_during_a_write_still_completes_the_file():
    def interrupt_and_resume(processes):
        press_ctrl_c()
        for process in processes:
            process.resume()

    data = letters(5 * MIB)
    file = ans_codec.open("data.ans", "w", 1)
    file.write(data)
    with pytest.raises(KeyboardInterrupt), file, during_request(interrupt_and_resume):
        file.write(data)
    assert command(Path("data.ans").read_bytes(), "-d") == (data * 2)[: 8 * MIB]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_second_ctrl_c_abandons_a_write():
    stopped = threading.Event()

    def interrupt_until_stopped(_):
        press_ctrl_c()
        while not stopped.wait(1):
            press_ctrl_c()

    file = ans_codec.open("data.ans", "w", 1)
    file.write(letters(5 * MIB))
    with during_request(interrupt_until_stopped):
        with pytest.raises(KeyboardInterrupt), file:
            file.flush()
        stopped.set()
    with raises_code("TRUNCATED"):
        decompress(Path("data.ans").read_bytes())


def test_ctrl_c_at_the_terminal_spares_the_encoder_of_an_open_file():
    child = start_python("""
        import time, ans_codec
        with ans_codec.open("log.ans", "wt") as log:
            print("first", file=log, flush=True)
            print("second", file=log)
            print("ready")
            while True:
                time.sleep(0.01)""")
    os.killpg(child.pid, signal.SIGINT)
    assert child.communicate()[1].endswith(b"KeyboardInterrupt\n")
    assert command(Path("log.ans").read_bytes(), "-d") == b"first\nsecond\n"


def test_a_killed_process_is_replaced():
    expected = compress(TEXT)
    kill_all(encoder_processes())
    assert compress(TEXT) == expected
    with during_request(kill_all):
        assert compress(TEXT) == expected


def test_a_file_whose_process_is_killed_fails_and_is_not_completed():
    destination = io.BytesIO()
    file = ans_codec.open(destination, "w")
    file.write(TEXT)
    file.flush()
    file.write(b"more")
    kill_all(encoder_processes())
    with raises_code("WORKER_FAILED", "killed by signal 9"):
        file.close()
    destination.seek(0)
    with ans_codec.open(destination) as partial:
        assert partial.read(len(TEXT)) == TEXT
        with raises_code("TRUNCATED"):
            partial.read()


@pytest.mark.parametrize(
    "ending", ["pass", "os._exit(0)", "os.kill(os.getpid(), 9)", "if os.fork(): os._exit(0)\n        input()"]
)
def test_no_process_outlives_python(ending):
    child = start_python(f"""
        import os, ans_codec
        unclosed = ans_codec.open("unclosed.ans", "wt")
        print("line", file=unclosed, flush=True)
        ans_codec.compress(b"leaves an idle process")
        print("ready")
        input()
        {ending}""")
    processes = encoder_processes(child.pid)
    assert len(processes) == 2
    child.stdin.write(b"\n")
    child.stdin.flush()
    for process in processes:
        wait_for_exit(process)
    child.communicate(b"\n")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_busy_process_stops_without_finishing_its_request(threads):
    child = start_python(f"""
        import random, ans_codec
        data = bytes(random.choices(b"abcdefgh \\n", k=4 << 20))
        ans_codec.compress(b"")
        print("ready")
        ans_codec.compress(data, ultra=True, threads={threads})""")
    (process,) = encoder_processes(child.pid)
    # The test keeps the pipes open, so the encoder can learn only from losing its parent.
    with (
        Path(f"/proc/{process.pid}/fd/0").open("wb"),
        Path(f"/proc/{process.pid}/fd/1").open("rb") as replies,
    ):
        idle = process.cpu_times().user
        wait_until(lambda: process.cpu_times().user > idle + 0.5)
        child.kill()
        child.communicate()
        assert replies.read() == b""


def test_files_left_open_are_completed_at_exit():
    program = """
        import ans_codec
        def keeps_the_globals_in_a_cycle(): pass
        text, large = ans_codec.open("text.ans", "wt"), ans_codec.open("large.ans", "w", 1)
        text.write("unclosed")
        large.write(bytes(5 << 20))
        ans_codec.open("dropped.ans", "wt").write("collected")"""
    python(program)
    assert command(Path("text.ans").read_bytes(), "-d") == b"unclosed"
    assert command(Path("large.ans").read_bytes(), "-d") == bytes(5 * MIB)
    assert command(Path("dropped.ans").read_bytes(), "-d") == b"collected"


def test_a_detached_text_file_spoils_no_file_at_exit():
    program = """
        import ans_codec
        other, text = ans_codec.open("other.ans", "wb"), ans_codec.open("detached.ans", "wt")
        other.write(b"other")
        text.write("text")
        binary = text.detach()"""
    python(program)
    assert command(Path("other.ans").read_bytes(), "-d") == b"other"
    assert command(Path("detached.ans").read_bytes(), "-d") == b"text"


def test_text_that_a_wrapper_still_holds_is_not_lost():
    program = """
        import ans_codec, gc, io
        wrapped = io.TextIOWrapper(io.BufferedWriter(ans_codec.open("wrapped.ans", "wb")))
        wrapped.write("at exit")
        cycle = [ans_codec.open("cycle.ans", "wt")]
        cycle.append(cycle)
        cycle[0].write("in a cycle")
        del cycle
        gc.collect()
        print(ans_codec.open("cycle.ans", "rt").read())"""
    assert python(program) == "in a cycle\n"
    assert command(Path("wrapped.ans").read_bytes(), "-d") == b"at exit"


@pytest.mark.usefixtures("no_encoders")
def test_a_process_that_is_killed_as_it_starts_is_replaced(monkeypatch):
    use_command(monkeypatch, f'[ -e started ] && exec "{ANS}" "$@"; touch started; kill -9 $$')
    assert compress(TEXT) == command(TEXT)


@pytest.mark.usefixtures("no_encoders")
def test_finds_the_command_on_the_path(monkeypatch):
    Path("ans").symlink_to(ANS)
    monkeypatch.delenv("ANS_COMMAND")
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=os.pathsep)
    assert compress(TEXT) == command(TEXT)
    assert str(Path.cwd() / "ans") in encoder_processes()[0].cmdline()


@pytest.mark.usefixtures("no_encoders")
def test_without_the_command_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setenv("ANS_COMMAND", "nowhere")
    with raises_code("NO_COMMAND", "ANS_COMMAND is 'nowhere'.*npm link"):
        compress(TEXT)
    monkeypatch.delenv("ANS_COMMAND")
    monkeypatch.setenv("PATH", "")
    with raises_code("NO_COMMAND", "not on PATH.*npm link"):
        ans_codec.open("new.ans", "w")
    assert not Path("new.ans").exists()


@pytest.mark.usefixtures("no_encoders")
@pytest.mark.parametrize(
    ("script", "code", "message"),
    [
        ("echo unknown option $1 >&2; exit 2", "NO_COMMAND", r"status 2 \(unknown option --serve\).*1\.3\.0"),
        ("kill -9 $$", "WORKER_FAILED", "starting was killed by signal 9$"),
        ("echo Hello, this is another program; exec cat", "NO_COMMAND", "did not greet as ans does"),
        (r"""printf 'H\16\0\0\0{"protocol":2}'; exec cat""", "NO_COMMAND", "speaks protocol 2"),
        (r"""printf 'H\16\0\0\0{"protocol":1}'; echo crash >&2; exit 3""", "WORKER_FAILED", r"3 \(crash\)"),
    ],
)
def test_a_command_that_cannot_serve(monkeypatch, script, code, message):
    use_command(monkeypatch, script)
    before = psutil.Process().children()
    with raises_code(code, message):
        compress(TEXT)
    assert set(psutil.Process().children()) <= set(before)
