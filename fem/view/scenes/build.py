"""Choosing the builder of a scene by the dimension of the model."""

from fem.results import Frame, Geometry
from fem.view.scenes.plane import plane_scene
from fem.view.scenes.scene import Scene
from fem.view.scenes.sections import cut_scene
from fem.view.scenes.solid import solid_scene
from fem.view.scenes.style import Style, fit_style

_BUILDERS = {2: plane_scene, 3: solid_scene}


def build_scene(
    geometry: Geometry, frame: Frame | None = None, style: Style | None = None
) -> Scene:
    """Return the scene of a frame, or without one that of the model and its mesh."""
    style = style or fit_style(geometry, [frame] if frame else [])
    if style.cut is not None:
        return cut_scene(geometry, frame, style, style.cut)
    return _BUILDERS[geometry.mesh.dimension](geometry, frame, style)
