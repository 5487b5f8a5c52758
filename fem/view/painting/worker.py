"""What the processes do in which `painter` tries OpenGL."""

from fem.processes import Channel
from fem.view.painting.with_pyvista import new_plotter, snapshot

_WINDOWLESS = ("EGL", "OSOpenGL")  # What VTK falls back on when it cannot reach a screen.


def serve(parent: Channel) -> None:
    """Answer each scene with its image."""
    plotter = None
    while True:
        scene, size, dpi = parent.receive()
        plotter = plotter or new_plotter(size, off_screen=True)
        parent.send(snapshot(plotter, scene, size, dpi))


def probe_window() -> int:
    """Return 0 if OpenGL can paint on a screen."""
    plotter = new_plotter((32, 32), off_screen=True)
    plotter.screenshot(return_img=True)
    return int(any(kind in plotter.render_window.GetClassName() for kind in _WINDOWLESS))


def tell_of_window(parent: Channel) -> None:
    """Say whether OpenGL can paint on a screen."""
    parent.send(probe_window() == 0)
