"""The critical crack, the movement of its faces, and the shares of the shear."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.path import Path

from fem.results import Result
from fem.results.shear_transfer import MECHANISMS, ShearTransfer
from fem.view.charts import SECOND, style_chart
from fem.view.figures import new_figure, write
from fem.view.painting.with_matplotlib import draw_cracks
from fem.view.scenes.scene import INK, MUTED
from fem.view.scenes.style import BAR
from fem.view.wording import caption, load_text, one_line, title_of
from meshes.shapes import Array

_TRACE = "#00a896"  # Stands out from every colour of the cracks.


def draw_critical_crack(axes: Axes, transfer: ShearTransfer) -> None:
    """Draw the crack in model coordinates, with the rest of the cut dotted."""
    axes.plot(*transfer.cut.T, ":", color=_TRACE, linewidth=1.0, zorder=3)
    axes.plot(*transfer.crack.T, color=_TRACE, linewidth=1.6, zorder=3)


def _draw_kinematics(axes: Axes, transfer: ShearTransfer, voids: list[Array]) -> None:
    middles = 0.5 * (transfer.points[1:] + transfer.points[:-1])
    apart = np.zeros(len(middles), dtype=bool)
    for void in voids:
        apart |= Path(void).contains_points(middles)
    gaps = np.flatnonzero(apart) + 1
    for gap in gaps:
        axes.axvspan(*transfer.distance[gap - 1 : gap + 1], color="#f1f3f5", linewidth=0)
    distance = np.insert(transfer.distance, gaps, np.nan)
    for label, values, colour in (
        ("opening", transfer.opening, BAR),
        ("slip", transfer.slip, SECOND),
    ):
        axes.plot(distance, np.insert(values, gaps, np.nan), ".-", color=colour, ms=4, label=label)
    axes.legend(frameon=False, labelcolor=INK)
    style_chart(axes, "along the crack, from its lower end (mm)", "mm")


def _draw_shares(axes: Axes, transfer: ShearTransfer) -> None:
    shares = np.nan_to_num([100.0 * transfer.shares[key] for key in MECHANISMS]).round() + 0.0
    colours = [MUTED if key == "remainder" else BAR for key in MECHANISMS]
    bars = axes.barh(list(MECHANISMS.values()), shares, 0.6, color=colours, zorder=2)
    axes.bar_label(bars, [f"{round(share)} %" for share in shares], padding=3, color=INK)
    axes.use_sticky_edges = False
    axes.margins(x=0.25)
    axes.invert_yaxis()
    style_chart(axes, f"share of the shear, {load_text(transfer.shear_kn)} (%)", "")
    axes.grid(False, axis="y")


def shear_transfer_figure(result: Result, transfer: ShearTransfer) -> Figure:
    """Return the crack over the frame's crack pattern, with its opening, slip and shares."""
    figure, frame = new_figure(1650, 1050, dpi=150), result.frames[transfer.step]
    write(figure, 0.3, 0.3, one_line(title_of(result), 80), weight="bold", size=12)
    write(figure, 0.3, 0.6, caption(result, frame), color=MUTED)
    member = figure.add_axes((0.03, 0.5, 0.94, 0.38))
    draw_cracks(member, result.geometry, frame)
    draw_critical_crack(member, transfer)
    _draw_kinematics(figure.add_axes((0.07, 0.09, 0.39, 0.37)), transfer, result.geometry.voids)
    _draw_shares(figure.add_axes((0.69, 0.09, 0.28, 0.37)), transfer)
    return figure
