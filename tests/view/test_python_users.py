"""What a result offers in a script or a notebook."""

import base64
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

import fem


def test_negative_numbers_count_the_stored_frames_from_the_end(failed):
    stored = fem.load_result(Path(__file__).parents[1] / "results/format_1")
    for result in (failed, stored):
        steps = list(result.frames)
        assert [result.frames[n].step for n in range(-len(steps), 0)] == steps
        assert result.frames[np.int64(-1)].step == result.last.step
        assert -1 not in result.frames
        for absent in (-len(steps) - 1, steps[-1] + 1):
            with pytest.raises(KeyError, match="is not stored"):
                result.frames[absent]


def test_pyvista_gets_the_bars_and_the_cracks_with_their_values(failed):
    last = failed.last
    solids, bars, cracks, whole = (
        failed.to_pyvista(last, part) for part in ("solids", "bars", "cracks", "all")
    )
    assert solids.n_cells == failed.to_pyvista().n_cells == len(last.stress)
    assert bars["bar_stress"] == pytest.approx(last.bar_stress, rel=1e-6)
    assert cracks["crack_width"] == pytest.approx(last.crack_width, rel=1e-6)
    assert cracks.cell_centers().points[:, :2] == pytest.approx(last.crack_centre[:, :2], abs=1e-3)
    assert list(np.bincount(whole["part"])) == [solids.n_cells, bars.n_cells, cracks.n_cells]
    assert failed.to_pyvista(failed.frames[0], "cracks").n_cells == 0
    with pytest.raises(fem.InputError, match="solids, bars, cracks, all"):
        failed.to_pyvista(part="steel")


def test_a_notebook_shows_cracks_curve_and_notes(failed):
    html = replace(failed, summary={**failed.summary, "notes": ["<i>Assumed."]})._repr_html_()
    pictures = [base64.b64decode(text) for text in re.findall(r'base64,([^"]+)', html)]
    assert [np.ptp(PIL.Image.open(io.BytesIO(png))) > 0 for png in pictures] == [True, True]
    assert "&lt;i&gt;Assumed." in html
