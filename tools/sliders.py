"""Move a slider that a notebook's cell has made. `tools.pytest_plugin` runs this in the kernel."""

import math
from typing import Any

import ipywidgets

made: list[Any] = []


def watch() -> None:
    made.clear()
    ipywidgets.Widget.on_widget_constructed(made.append)


def move() -> None:
    """Take the first slider half way to its farther end."""
    slider = next(widget for widget in made if type(widget).__name__.endswith("Slider"))
    if isinstance(slider, ipywidgets.SelectionSlider):
        slider.index = (slider.index + len(slider.options) // 2) % len(slider.options)
        return
    is_logarithmic = isinstance(slider, ipywidgets.FloatLogSlider)
    place = math.log(slider.value, slider.base) if is_logarithmic else slider.value
    end = max(slider.min, slider.max, key=lambda end: abs(end - place))
    halfway = (place + end) / 2
    slider.value = slider.base**halfway if is_logarithmic else halfway
