"""A movie of the stored steps."""

from collections.abc import Iterator
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image

from fem.errors import InputError
from fem.results import Result
from fem.results.files import replacing
from fem.view.painting.montage import Montage
from fem.view.painting.painter import Painter
from fem.view.painting.panels import paint_panels
from fem.view.scenes.build import build_scene
from fem.view.scenes.scene import Image
from fem.view.scenes.style import fit_style
from fem.view.wording import caption, headline, title_of

MOST_FRAMES = 120  # Pillow holds a whole GIF in memory.
_DPI = 100
_PER_SECOND = 4
_HOLD = 8  # The last frame stands this many times as long.


def movie_steps(result: Result) -> list[int]:
    """Return the stored steps, thinned evenly if there are too many, always with the peak."""
    stored = sorted(result.frames)
    picks = np.linspace(0, len(stored) - 1, MOST_FRAMES - 1).round().astype(int)
    return sorted({result.summary["peak_step"], *(stored[pick] for pick in picks)})


def _images(painter: Painter, result: Result, **shown: Any) -> Iterator[Image]:
    geometry, steps = result.geometry, movie_steps(result)
    style = fit_style(geometry, (result.frames[step] for step in steps), **shown)
    like = build_scene(geometry, result.last, style)
    montage = Montage(title_of(result), headline(result), like, _DPI)
    for frame in (result.frames[step] for step in steps):
        scene = build_scene(geometry, frame, style)
        yield montage.draw(
            paint_panels(painter, [(caption(result, frame, style.cut), scene)], _DPI)
        )


def _write_gif(path: Path, images: Iterator[Image]) -> None:
    # Median cut would spend the palette on the large pale areas and dull the cracks.
    method, dither = PIL.Image.Quantize.MAXCOVERAGE, PIL.Image.Dither.NONE
    first, *rest = (PIL.Image.fromarray(i).quantize(method=method, dither=dither) for i in images)
    durations = [1000 // _PER_SECOND] * len(rest) + [_HOLD * 1000 // _PER_SECOND]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


def _write_mp4(path: Path, images: Iterator[Image]) -> None:
    import imageio_ffmpeg

    image = next(images)
    size = image.shape[1], image.shape[0]
    writer = imageio_ffmpeg.write_frames(
        str(path.absolute()), size, fps=_PER_SECOND, macro_block_size=2, ffmpeg_log_level="error"
    )
    try:
        writer.send(None)
        writer.send(image.tobytes())
        for image in images:
            writer.send(image.tobytes())
        for _ in range(_HOLD - 1):
            writer.send(image.tobytes())
    finally:
        writer.close()


def save_movie(
    result: Result,
    path: str | PathLike[str],
    *,
    bar_stress: bool = False,
    principal_stress: bool = False,
    cut: str | None = None,
) -> str:
    """Write a .gif or .mp4 file, and return the renderer's name."""
    file = Path(path)
    write = {".gif": _write_gif, ".mp4": _write_mp4}.get(file.suffix.lower())
    if write is None:
        raise InputError(f"{file}: a movie is a .gif or an .mp4 file; change the ending")
    if write is _write_mp4 and not find_spec("imageio_ffmpeg"):
        raise InputError(f"{file}: mp4 needs `pip install imageio-ffmpeg`; or ask for a .gif file")
    shown = {"bar_stress": bar_stress, "principal_stress": principal_stress}
    with replacing(file) as scratch, Painter() as painter:
        scratch.touch()  # Find a path that cannot be written before the long work.
        write(scratch, _images(painter, result, cut=cut, **shown))
    return painter.renderer
