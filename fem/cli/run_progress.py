"""Progress on standard error: one live line in a terminal, plain lines anywhere else."""

import sys
import time
from contextlib import suppress
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from fem.view.wording import load_text, one_line

_STEPS_PER_LINE = 20
_SECONDS_PER_LINE = 10.0


class Display:
    """Shows where a run stands, inside a `with` block."""

    def __init__(self) -> None:
        self.started = False
        self._console = Console(stderr=True)
        self._spinner = Spinner("line")
        self._live: Live | None = None
        self._said: set[str] = set()
        self._printed = time.monotonic()

    def __enter__(self) -> Self:
        if sys.stderr.isatty() and not self._console.is_dumb_terminal:
            self._live = Live(
                self._spinner, console=self._console, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def activity(self, text: str) -> None:
        """Say on the live line what is being done."""
        self._spinner.update(text=Text(text))

    def note(self, text: str) -> None:
        """Print a line that stays, unless it has been printed before."""
        if text not in self._said:
            self._said.add(text)
            self._print(text)

    def warn(self, note: str) -> None:
        """Print one of a model's notes."""
        self.note(f"warning: {one_line(note, 2000)}")

    def compiling(self) -> None:
        """Explain the wait for numba."""
        self.note("Compiling the kernels for the first time (10 to 30 s); later runs skip this.")

    def stopping(self) -> None:
        """Acknowledge Ctrl-C."""
        self.note("Stopping after this step. Ctrl-C again stops at once, at the last checkpoint.")

    def step(
        self,
        step: int,
        stage: str,
        load_kn: float,
        deflection_mm: float,
        highest_load_kn: float,
        **_: object,
    ) -> None:
        """Show the fields of a `fem.Progress`."""
        if step and not self.started:
            self.note(f"Going on from step {step}.")
        self.started = True
        line = (
            f"step {step:4d}  {one_line(stage, 20):<12} {load_text(load_kn):>10} at "
            f"{deflection_mm:6.3f} mm  highest so far {load_text(highest_load_kn)}"
        )
        overdue = time.monotonic() - self._printed > _SECONDS_PER_LINE
        if self._live:
            self.activity(line)
        elif step and (step % _STEPS_PER_LINE == 0 or overdue):
            self._print(line)

    def _print(self, text: str) -> None:
        self._printed = time.monotonic()
        if self._live:
            self._console.print(Text(text))
        else:
            with suppress(OSError):  # A log that is closed or full must not end the analysis.
                print(text, file=sys.stderr, flush=True)
