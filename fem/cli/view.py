"""`crackband view`: a window, a screenshot or a movie of a run."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fem.cli.writing import say, writing
from fem.errors import InputError

BarStress = Annotated[bool, typer.Option("--bar-stress", help="Also show the stress in the bars.")]
PrincipalStress = Annotated[
    bool, typer.Option("--principal-stress", help="Also show the principal compressive stress.")
]

_PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".tif", ".tiff")


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")],
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a picture; open no window.")
    ] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .gif or .mp4; open no window.")
    ] = None,
    step: Annotated[
        int | None, typer.Option(metavar="N", help="The stored step to show, or to start at.")
    ] = None,
    cut: Annotated[
        str | None,
        typer.Option(metavar="PLANE", help="Show a section of a 3D run, such as z=100, or z."),
    ] = None,
    bar_stress: BarStress = False,
    principal_stress: PrincipalStress = False,
) -> None:
    """Show the cracks of a run in a window with a step slider."""
    from fem.results import load_result

    result = load_result(folder)
    if step is not None and step not in (stored := list(result.frames)):
        nearest = sorted(sorted(stored, key=lambda known: abs(known - step))[:2])
        raise InputError(
            f"{folder}: step {step} is not stored; use {' or '.join(map(str, nearest))}"
        )
    if screenshot and screenshot.suffix.lower() not in _PICTURE_ENDINGS:
        raise InputError(f"{screenshot}: a screenshot is a .png, .jpg or .tif; change the ending")
    if cut is not None:
        from fem.view.scenes.cuts import Cut

        Cut.parse(cut, result.geometry.mesh.points)  # Before anything is drawn.
    shown: dict[str, Any] = {"bar_stress": bar_stress, "principal_stress": principal_stress}
    shown["cut"] = cut
    if movie:
        from fem.view.movie import save_movie

        with writing(movie):
            renderer = save_movie(result, movie, **shown)
        say(f"Wrote {movie}, drawn with {renderer}")
    if screenshot:
        from fem.view.pictures import save_cracks

        with writing(screenshot):
            renderer = save_cracks(result, screenshot, step, **shown)
        say(f"Wrote {screenshot}, drawn with {renderer}")
    if not (movie or screenshot):
        from fem.view.window import show

        show(result, step, **shown)
