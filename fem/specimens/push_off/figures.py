"""The curves of a push-off test."""

from matplotlib.figure import Figure

from fem.results import Result
from fem.specimens.push_off.wording import push_off_text
from fem.view.charts import SECOND, style_chart
from fem.view.figures import new_figure, write
from fem.view.scenes.scene import INK, MUTED
from fem.view.scenes.style import BAR
from fem.view.wording import one_line, title_of

HEADING = "Stresses and opening against slip"


def run_figure(result: Result) -> Figure:
    """Return stresses, opening and E-value against the slip. The summary must hold `push_off`."""
    figure, curve = new_figure(1650, 660, dpi=150), result.curve
    write(figure, 0.3, 0.3, one_line(title_of(result), 80), weight="bold", size=12)
    write(figure, 0.3, 0.6, push_off_text(result), color=MUTED)
    stresses, opening, ratio = (figure.add_axes((x, 0.14, 0.26, 0.64)) for x in (0.06, 0.39, 0.72))
    slip = curve["slip_mm"]
    for name, colour in ("shear", BAR), ("normal", SECOND):
        stresses.plot(slip, curve[f"{name}_mpa"], color=colour, label=name)
        stresses.plot(slip, curve[f"{name}_eq_mpa"], "--", color=colour, label="equivalent")
    stresses.legend(frameon=False, labelcolor=INK, ncols=2, fontsize=8, loc="lower right")
    opening.plot(slip, curve["opening_mm"], color=BAR)
    defined = curve["e_value"] > 0.0
    ratio.plot(slip[defined], curve["e_value"][defined], color=BAR)
    for axes, label in (stresses, "stress (MPa)"), (opening, "opening (mm)"), (ratio, "E-value"):
        style_chart(axes, "slip (mm)", label)
        axes.set(xlim=(0.0, None), ylim=(0.0, None))
    return figure
