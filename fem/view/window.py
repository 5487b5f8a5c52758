"""The PyVista window with a slider over the stored steps."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.results import Result
from fem.view.painting.legend import key_strip, title_strip
from fem.view.painting.painter import can_open_window
from fem.view.painting.panels import MARGIN
from fem.view.scenes.build import build_scene
from fem.view.scenes.cuts import Cut
from fem.view.scenes.scene import INK, MUTED, Image
from fem.view.scenes.style import fit_style
from fem.view.wording import caption, headline, title_of

_SIZE = 1280, 720
_DPI = 100
_KEYS = "Left, Right: step    b: bar stress    s: principal stress    r: whole model    q: close"
_SOLID_KEYS = "    x, y, z: cut    Up, Down: move the cut"
_CUT_STEPS = 40  # Across the model.


def _overlay(image: Image, *, at_top: bool) -> Any:
    """Return an actor that keeps an image in a left corner of the window, pixel for pixel."""
    import pyvista
    from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper

    height, width, _ = image.shape
    data = pyvista.ImageData(dimensions=(width, height, 1))
    data.point_data["pixels"] = image[::-1].reshape(-1, 3)
    mapper, actor = vtkImageMapper(), vtkActor2D()
    mapper.SetInputData(data)
    mapper.SetColorWindow(255.0)
    mapper.SetColorLevel(127.5)
    actor.SetMapper(mapper)
    if at_top:
        _hang_from_top(actor, 0, height)
    return actor


def _hang_from_top(actor: Any, x: float, below: float) -> None:
    from vtkmodules.vtkRenderingCore import vtkCoordinate

    corner = vtkCoordinate()
    corner.SetCoordinateSystemToNormalizedViewport()
    corner.SetValue(0.0, 1.0)
    actor.GetPositionCoordinate().SetReferenceCoordinate(corner)
    actor.SetPosition(x, -below)


class Viewer:
    """A window on a result. It needs OpenGL; `show` checks for that first.

    The title reaches VTK only as an image, since VTK reads `$` and `|` in text as markup.
    """

    def __init__(
        self,
        result: Result,
        step: int | None = None,
        *,
        bar_stress: bool = False,
        principal_stress: bool = False,
        cut: str | None = None,
    ) -> None:
        from fem.view.painting.with_pyvista import new_plotter

        self.result, self.steps = result, sorted(result.frames)
        self.index = self.steps.index(result.summary["peak_step"] if step is None else step)
        frames = result.frames.values()
        self._style = fit_style(
            result.geometry, frames, bar_stress=True, principal_stress=True, cut=cut
        )
        self._shown = {"bar_stress": bar_stress, "compression": principal_stress}
        self._actors: list[Any] = []
        self.plotter = new_plotter(_SIZE, off_screen=None)
        self._add_text()
        self._slider = self._add_slider()
        self._add_keys()
        self._redraw(with_key=True)
        self.fit()

    def go_to(self, position: float) -> None:
        """Show the stored step nearest to a position of the slider."""
        index = int(np.clip(round(position), 0, len(self.steps) - 1))
        if index != self.index:
            self.index = index
            self._slider.GetRepresentation().SetValue(index)
            self._redraw()

    def toggle(self, layer: str) -> None:
        """Show or hide `bar_stress` or `compression`."""
        self._shown[layer] = not self._shown[layer]
        self._redraw(with_key=True)

    def toggle_cut(self, axis: str) -> None:
        """Cut through the middle across an axis, or go back to the whole if it is cut so."""
        cut, old = Cut.parse(axis, self.result.geometry.mesh.points), self._style.cut
        self._style = replace(self._style, cut=None if old and old.form == cut.form else cut)
        self._redraw(with_key=True)
        self.fit()

    def move_cut(self, steps: int) -> None:
        """Move the cut along its normal."""
        if cut := self._style.cut:
            moved = cut.moved(steps / _CUT_STEPS, self.result.geometry.mesh.points)
            self._style = replace(self._style, cut=moved)
            self._redraw()

    def fit(self) -> None:
        """Bring the whole model into view."""
        from fem.view.painting.with_pyvista import aim

        aim(self.plotter, self._scene, fill=(0.95, 0.52))
        self.plotter.render()

    def _add_text(self) -> None:
        title = title_strip(title_of(self.result), headline(self.result), _SIZE[0], _DPI)
        self.plotter.add_actor(_overlay(title, at_top=True), render=False)
        self._caption = self.plotter.add_text("", position=(0, 0), font_size=8, color=INK)
        _hang_from_top(self._caption, MARGIN * _DPI, len(title) + 25)
        keys = _KEYS + _SOLID_KEYS * (self.result.geometry.mesh.dimension == 3)
        self.plotter.add_text(keys, position=(MARGIN * _DPI, 122), font_size=6, color=MUTED)

    def _add_slider(self) -> Any:
        slider = self.plotter.add_slider_widget(
            self.go_to,
            (0, max(len(self.steps) - 1, 1)),
            value=self.index,
            pointa=(0.025, 0.225),
            pointb=(0.975, 0.225),
            color=MUTED,
            style="modern",
            slider_width=0.022,
            tube_width=0.006,
            interaction_event="always",
        )
        slider.GetRepresentation().ShowSliderLabelOff()  # It would count frames, not steps.
        return slider

    def _add_keys(self) -> None:
        actions: dict[str, Any] = {
            "Left": lambda: self.go_to(self.index - 1),
            "Right": lambda: self.go_to(self.index + 1),
            "b": lambda: self.toggle("bar_stress"),
            "s": lambda: self.toggle("compression"),
            "r": self.fit,
            "q": self.plotter.iren.terminate_app,
        }
        if self.result.geometry.mesh.dimension == 2:
            self.plotter.enable_2d_style()
        else:
            actions |= {axis: partial(self.toggle_cut, axis) for axis in "xyz"}
            actions |= {"Up": lambda: self.move_cut(1), "Down": lambda: self.move_cut(-1)}
        self.plotter.iren.interactor.RemoveObservers("CharEvent")  # VTK's own use of the letters.
        for key, action in actions.items():
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, action)

    def _redraw(self, *, with_key: bool = False) -> None:
        from fem.view.painting.with_pyvista import add_scene

        frame = self.result.frames[self.steps[self.index]]
        hidden: dict[str, Any] = {layer: None for layer, on in self._shown.items() if not on}
        self._scene = build_scene(self.result.geometry, frame, replace(self._style, **hidden))
        for actor in self._actors:
            self.plotter.remove_actor(actor, reset_camera=False, render=False)
        self._actors = add_scene(self.plotter, self._scene, _DPI)
        self._caption.SetInput(caption(self.result, frame, self._style.cut))
        if with_key:
            key = _overlay(key_strip(self._scene, _SIZE[0], _DPI), at_top=False)
            self.plotter.add_actor(key, name="key", reset_camera=False, render=False)
        self.plotter.render()


def show(
    result: Result,
    step: int | None = None,
    *,
    bar_stress: bool = False,
    principal_stress: bool = False,
    cut: str | None = None,
) -> None:
    """Open the window at a stored step, by default the peak, and wait until it is closed."""
    if not can_open_window():
        raise InputError(
            "no window can be opened, as there is no screen with OpenGL; "
            "use --screenshot FILE or --movie FILE, which need neither"
        )
    viewer = Viewer(result, step, bar_stress=bar_stress, principal_stress=principal_stress, cut=cut)
    viewer.plotter.show(title="crackband")
