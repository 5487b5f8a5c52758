"""Pictures, movies and the report: their fallback, their labels, and users' text in them."""

import base64
import io
import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import PIL.Image
import pytest
from matplotlib.text import Text

from fem import InputError
from fem.view import movie, wording
from fem.view.charts.curve import curve_figure
from fem.view.pages import write_page
from fem.view.pictures import save_cracks, write_pictures

MARKUP = r"<b>A & B</b> {{ 7 * 7 }} $\unknown{$ | 5 % 梁"


def changed(result, **summary):
    return replace(result, summary={**result.summary, **summary})


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def page(failed, tmp_path_factory):
    """The report of a run that stopped short, with markup in its title."""
    folder = tmp_path_factory.mktemp("report")
    result = changed(failed, title=MARKUP, status="not_converged", failure_mode="not_reached")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CRACKBAND_RENDERER", "matplotlib")
        write_pictures(result, folder, bar_stress=True)
    return Page(folder / "report.html")


def test_the_report_holds_its_pictures_and_refers_to_no_other_file(page):
    assert len(page.links) == 3
    assert "url(" not in page.text
    for link in page.links:
        PIL.Image.open(io.BytesIO(base64.b64decode(link.split("image/png;base64,")[1]))).verify()


def test_a_title_with_markup_stays_text(page):
    # The pictures were drawn too: parsed as mathematics, this title would have raised.
    assert MARKUP in page.text
    assert "b" not in page.tags


def test_another_template_gets_the_same_styling_and_escaping(tmp_path):
    template = tmp_path / "own.txt"
    template.write_text('{% extends "page.html" %}{% block content %}{{ x }}{% endblock %}')
    write_page(tmp_path / "own.html", template, title="Own", x=MARKUP)

    page = Page(tmp_path / "own.html")
    assert MARKUP in page.text
    assert "style" in page.tags


def test_control_characters_do_not_reach_the_terminal():
    assert wording.one_line("a\x1b[2J\n\tb") == "a [2J b"


def test_the_report_calls_the_highest_load_a_lower_bound(page):
    assert "Highest load (lower bound)" in page.text
    assert "peak load" not in page.text.lower()


@pytest.mark.parametrize("status", ["post_peak", "target_reached", "not_converged", "interrupted"])
def test_pictures_speak_of_a_peak_only_after_one(failed, status):
    result = changed(failed, status=status)
    curve = " ".join(text.get_text() for text in curve_figure(result).findobj(Text))

    for text in (curve, wording.headline(result), wording.caption(result, result.peak)):
        assert ("lower bound" in text) == (status != "post_peak")
        assert ("peak load" in text.lower()) == (status == "post_peak")
    assert ("peak" in wording.caption(result, result.last)) == (status == "post_peak")


def test_matplotlib_takes_over_when_the_renderer_dies(failed, tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("import os\nos._exit(139)\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delenv("CRACKBAND_RENDERER", raising=False)

    assert save_cracks(failed, tmp_path / "cracks.png") == "matplotlib"
    image = np.asarray(PIL.Image.open(tmp_path / "cracks.png"), dtype=int)[:-150]
    assert (image[..., 0] - image[..., 1] > 60).sum() > 1000  # Red cracks, above the key.


def test_a_gif_has_one_image_for_each_stored_step(short, tmp_path, without_pyvista):
    movie.save_movie(short, tmp_path / "cracks.gif")

    with PIL.Image.open(tmp_path / "cracks.gif") as gif:
        assert gif.n_frames == 2


def test_a_long_movie_is_thinned_but_keeps_the_peak_and_the_end(failed):
    steps = movie.movie_steps(replace(changed(failed, peak_step=501), frames=range(1000)))

    assert len(steps) <= movie.MOST_FRAMES
    assert {0, 501, 999} <= set(steps)


@pytest.mark.parametrize(("name", "fix"), [("a.mp4", "install imageio-ffmpeg"), ("a.avi", ".gif")])
def test_a_movie_that_cannot_be_made_says_what_to_do(short, tmp_path, monkeypatch, name, fix):
    monkeypatch.setattr(movie, "find_spec", lambda _: None)

    with pytest.raises(InputError, match=re.escape(fix)):
        movie.save_movie(short, tmp_path / name)
    assert not list(tmp_path.iterdir())
