"""Graphs on axes, drawn with matplotlib, and the look that they share."""

from matplotlib.axes import Axes

from fem.view.scenes.scene import INK, MUTED

SECOND = "#d6752b"  # For a second curve beside one in the colour of the bars.


def style_chart(axes: Axes, x_label: str, y_label: str) -> None:
    """Label the axes, and give them a light grid and frame."""
    axes.set_xlabel(x_label, color=INK)
    axes.set_ylabel(y_label, color=INK)
    axes.grid(color="#e6e9ec")
    axes.tick_params(colors=MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
