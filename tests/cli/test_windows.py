"""What differs on Windows, with mocks. None of it has been run there."""

import io
import signal
import subprocess
from pathlib import PureWindowsPath
from types import SimpleNamespace

import psutil
import pytest

import fem
from fem.cli import run_process, shell
from fem.cli.run_progress import Display


@pytest.mark.parametrize(
    "program, path, typed",
    [
        ("cmd.exe", r"runs\slab.run", r"runs\slab.run"),
        ("cmd.exe", r"C:\My Runs\a&b", r'"C:\My Runs\a&b"'),
        ("cmd.exe", "50% b", '"50"^%" b"'),
        ("explorer.exe", "my run", '"my run"'),
        ("pwsh.exe", r"runs\slab.run", r"runs\slab.run"),
        ("PowerShell.exe", r"Ann's\$1", r"'Ann''s\$1'"),
        ("bash.exe", r"runs\slab.run", r"'runs\slab.run'"),
    ],
)
def test_a_printed_path_is_quoted_for_the_users_shell(monkeypatch, program, path, typed):
    above = [SimpleNamespace(name=lambda name=name: name) for name in ("crackband.exe", program)]
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(psutil.Process, "parents", lambda _: above)
    assert shell.argument(PureWindowsPath(path)) == typed


def test_the_first_ctrl_c_saves_the_step_without_a_signal(crackband, monkeypatch):
    show = Display.step

    def press_ctrl_c(display, step, **fields):
        show(display, step, **fields)
        if step == 1:
            signal.getsignal(signal.SIGINT)(signal.SIGINT, None)

    monkeypatch.setattr(Display, "step", press_ctrl_c)
    monkeypatch.setattr(subprocess.Popen, "terminate", subprocess.Popen.kill)  # As on Windows.
    done = crackband("run", "slab.toml", "--set", "solver.step_scale=0.05")
    assert done.returncode == 3
    assert fem.load_result("slab.run").summary["reason"] == "it was stopped by the user"


@pytest.mark.parametrize(
    "code, said",
    [
        (0xC0000005, "crashed with status 0xC0000005"),
        (3, "crashed"),
        (-9, "signal 9"),
        (1, "above"),
    ],
)
def test_a_crash_is_told_from_a_traceback_by_its_exit_code(crackband, monkeypatch, code, said):
    def dead(_):
        pipes = {"stdin": io.StringIO(), "stdout": io.StringIO()}
        return SimpleNamespace(**pipes, kill=lambda: None, wait=lambda: code)

    monkeypatch.setattr(run_process, "spawn", dead)
    done = crackband("run", "slab.toml")
    assert done.returncode == 3 and said in done.stderr
