"""The explorer's widgets, moved from Python as a browser would move them."""

from pathlib import Path

import nbformat
import pytest

from topofate import screen


@pytest.fixture
def explorer():
    notebook = nbformat.read(Path(__file__).parents[1] / "notebooks/explorer.ipynb", 4)
    names = {}
    exec("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"), names)
    return names


def test_a_molecule_starts_where_screening_puts_it_and_a_slider_moves_it(explorer):
    explorer["picked"].value = "phenol"
    before, _ = explorer["solve"](explorer["current"])
    picture = bytes(explorer["picture"].value)
    water = screen(["phenol"])["water_percent"].item()
    assert before.table()["water"].item() == pytest.approx(water, rel=1e-5)

    explorer["log_henry"].value += 1
    after, _ = explorer["solve"](explorer["current"])
    odds = [(state.table()["air"] / state.table()["water"]).item() for state in (before, after)]
    assert odds[1] / odds[0] == pytest.approx(10)
    assert bytes(explorer["picture"].value) != picture


def test_bad_input_is_named_and_keeps_the_picture(explorer):
    picture = bytes(explorer["picture"].value)
    explorer["typed"].value = "xylene"
    assert "xylene" in explorer["warning"].value
    assert bytes(explorer["picture"].value) == picture
    for slider in explorer["emissions"].values():
        slider.value = 0
    assert "zero" in explorer["warning"].value
