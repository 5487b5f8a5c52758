"""The load-deflection curve."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.results import Result
from fem.view.charts import style_chart
from fem.view.figures import PLAIN_TEXT, new_figure
from fem.view.scenes.scene import INK
from fem.view.scenes.style import BAR
from fem.view.wording import load_text, one_line, title_of

_PEAK = "#c2352b"


def draw_curve(axes: Axes, result: Result) -> None:
    """Draw load against deflection, with a dot for each step and a mark at the highest load."""
    axes.plot(result.curve["deflection_mm"], result.curve["load_kn"], ".-", color=BAR, ms=3.5)
    axes.plot(
        result.summary["deflection_at_peak_mm"],
        result.peak_load_kn,
        "o" if result.status == "post_peak" else "^",
        color=_PEAK,
        markersize=7,
        label=f"{result.peak_label} {load_text(result.peak_load_kn)}",
    )
    axes.legend(loc="lower right", frameon=False, labelcolor=INK)
    style_chart(axes, "deflection (mm)", "load (kN)")


def curve_figure(result: Result) -> Figure:
    """Return the curve under the run's title."""
    figure = new_figure(1125, 720, dpi=150)
    axes = figure.add_axes((0.1, 0.12, 0.87, 0.78))
    draw_curve(axes, result)
    title = one_line(title_of(result), 64)
    axes.set_title(title, loc="left", weight="bold", color=INK, pad=12, **PLAIN_TEXT)
    return figure
