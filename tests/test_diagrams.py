"""The flow charts and the sketch of the unit world."""

import matplotlib.pyplot as plt
from matplotlib.text import Annotation

from topofate import diagrams
from topofate.environments import UNIT_WORLD


def test_an_arrow_runs_from_its_first_box_to_its_second():
    boxes = {"ask": (1, 0.5, "Ionic?", "blue"), "stop": (3, 0.5, "Stop", "grey")}
    figure = diagrams.flow_chart(boxes, [("ask", "stop", "yes")], 4, 1)
    texts = figure.axes[0].texts
    plt.close(figure)
    (arrow,) = [text for text in texts if isinstance(text, Annotation)]
    assert (arrow.xyann, arrow.xy) == ((1, 0.5), (3, 0.5))
    x, y = next(text for text in texts if text.get_text() == "yes").get_position()
    assert x == 2 and y < 0.5  # halfway, and above the arrow


def test_the_unit_world_names_each_compartment_with_its_volume():
    figure = diagrams.unit_world({name: f"about {name}" for name in UNIT_WORLD.names})
    words = [text.get_text() for text in figure.axes[0].texts]
    plt.close(figure)
    assert sum("about" in text for text in words) == 6
    assert "suspended solids, 35 m³\nabout suspended_solids" in words
