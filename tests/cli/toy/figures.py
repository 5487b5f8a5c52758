from fem.view.figures import new_figure

HEADING = "The toy's own figure"


def run_figure(result):
    figure = new_figure(300, 200, dpi=100)
    figure.add_subplot().plot(result.curve["load_kn"])
    return figure
