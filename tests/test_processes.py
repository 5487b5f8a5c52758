"""The channel to a child process."""

import os
import signal

import pytest

from fem.processes import Child, spawn

ECHO = """
def echo(parent):
    while True:
        print("noise")
        parent.send(parent.receive())
"""


@pytest.fixture
def child(tmp_path, monkeypatch):
    (tmp_path / "echoing.py").write_text(ECHO)
    monkeypatch.syspath_prepend(tmp_path)
    with Child(spawn("echoing:echo", silent=True)) as child:
        yield child


def test_messages_arrive_whole_whatever_the_child_prints(child):
    message = {"text": "a\nb\r\n\u00fc", "bytes": bytes(range(256)) * 4000}
    child.send(message)
    assert child.receive() == message


def test_silence_and_death_are_told_apart(child):
    with pytest.raises(TimeoutError):
        child.receive(0.01)
    child.process.kill()
    child.send("anyone there?")
    for _ in range(2):
        with pytest.raises(EOFError):
            child.receive()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_child_outlives_ctrl_c_from_its_start_but_not_its_parents_pipe(child):
    child.process.send_signal(signal.SIGINT)
    child.send(1)
    assert child.receive() == 1
    child.process.stdin.close()
    assert child.process.wait(60) == 0
