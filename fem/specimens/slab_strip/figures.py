"""A floor's sag and the stress in its bars, along its length."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.results import Frame, Geometry, Result
from fem.view.charts import style_chart
from fem.view.figures import new_figure, write
from fem.view.scenes.scene import INK, MUTED
from fem.view.scenes.style import BAR, GRID, SUPPORT
from fem.view.wording import floor_of, one_line, peak_text, title_of

HEADING = "Sag and bar stress along the floor"


def _draw_sag(axes: Axes, geometry: Geometry, frame: Frame) -> None:
    points = geometry.mesh.points
    soffit = np.flatnonzero(abs(points[:, 1]) < 1e-6)
    soffit = soffit[points[soffit, 0].argsort()]
    axes.plot(points[soffit, 0] / 1e3, -frame.displacement[soffit, 1], color=BAR)


def _draw_stresses(axes: Axes, geometry: Geometry, frame: Frame) -> None:
    """Draw each layer; in 3D that is the mean of its bars."""
    middles = geometry.bar_points[geometry.bar_pieces].mean(axis=1)
    top = geometry.mesh.points[:, 1].max()
    for name in dict.fromkeys(n for n in geometry.bar_name if n.startswith("bars.")):
        own = geometry.bar_name == name
        x, place = np.unique(middles[own, 0].round(1), return_inverse=True)
        stress = np.bincount(place, frame.bar_stress[own]) / np.bincount(place)
        axes.plot(x / 1e3, stress, lw=1.1, label=f"{name}, at depth {top - middles[own][0, 1]:.0f}")
    if axes.lines:
        axes.legend(frameon=False, labelcolor=INK, fontsize=8, ncols=6, loc=(0.0, 1.0))


def run_figure(result: Result) -> Figure:
    """Return the sag and the bar stresses at the highest load, with the ducts marked."""
    figure, geometry, floor = new_figure(1800, 900, dpi=150), result.geometry, floor_of(result)
    frame = result.frames.get(floor["peak_step"], result.last)
    write(figure, 0.3, 0.3, one_line(title_of(result), 80), weight="bold", size=12)
    key = " Grey bands are ducts." if geometry.voids else ""
    write(figure, 0.3, 0.6, f"At the {result.peak_label}, {peak_text(result)}.{key}", color=MUTED)
    sag = figure.add_axes((0.07, 0.55, 0.91, 0.3))
    steel = figure.add_axes((0.07, 0.09, 0.91, 0.35), sharex=sag)
    _draw_sag(sag, geometry, frame)
    supports = np.array(floor["supports_mm"]) / 1e3
    sag.plot(supports, 0.0 * supports, "^", color=SUPPORT, markersize=8)
    sag.invert_yaxis()
    _draw_stresses(steel, geometry, frame)
    for axes in sag, steel:
        for outline in geometry.voids:
            axes.axvspan(outline[:, 0].min() / 1e3, outline[:, 0].max() / 1e3, color=GRID, lw=0)
    style_chart(sag, "", "sag (mm)")
    style_chart(steel, "x from the first support (m)", "bar stress (MPa)")
    return figure
