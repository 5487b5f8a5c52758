"""The process in which `painter` tries OpenGL. It reads scenes and answers with their pixels."""

import os
import pickle
import sys

_WINDOWLESS = ("EGL", "OSOpenGL")  # What VTK falls back on when it cannot reach a screen.


def serve() -> None:
    """Paint each scene that arrives on standard input, until that is closed."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Graphics drivers print, and must not do so among the pixels.
    from fem.view.painting.with_pyvista import new_plotter, snapshot

    plotter = None
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        scene, size, dpi = pickle.load(sys.stdin.buffer)
        plotter = plotter or new_plotter(size, off_screen=True)
        answers.write(snapshot(plotter, scene, size, dpi).tobytes())
        answers.flush()


def probe_window() -> int:
    """Return 0 if OpenGL can paint on a screen."""
    from fem.view.painting.with_pyvista import new_plotter

    plotter = new_plotter((32, 32), off_screen=True)
    plotter.screenshot(return_img=True)
    return int(any(kind in plotter.render_window.GetClassName() for kind in _WINDOWLESS))


if __name__ == "__main__":
    sys.exit(probe_window()) if sys.argv[1:] == ["window"] else serve()
