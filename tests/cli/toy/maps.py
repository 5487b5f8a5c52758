from fem.view.charts.studies import png_of, study_figure

HEADING = "The toy's own map"


def mapped_paths(paths):
    return [path for path in paths if path == "specimen.side"]


def draw_map(decks, points, paths, label):
    figure = study_figure(300, 200)
    figure.add_subplot().plot([deck.specimen.side for deck in decks], [p.y for p in points])
    return png_of(figure)
