"""The site's figures are lighter than the notebooks', and look the same."""

import base64
import io

import nbformat
import numpy as np
from PIL import Image

from tools.pages import notebook_pages, read_article


def pixels(data):
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"), dtype=int)


def test_each_figure_keeps_its_colours_at_half_the_weight(site):
    page = notebook_pages()[0]
    cells = nbformat.read(page.notebook, as_version=4).cells
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    stored = [base64.b64decode(data["image/png"]) for data in outputs if "image/png" in data]
    images = read_article(site, page.name).select("figure img")
    shown = [((site / page.name).parent / image["src"]).read_bytes() for image in images]
    shown = [data for data in shown if data.startswith(b"\x89PNG")]
    assert shown
    for light in shown:
        alike = [data for data in stored if pixels(data).shape == pixels(light).shape]
        original = min(alike, key=lambda data: abs(pixels(data) - pixels(light)).max())
        assert abs(pixels(original) - pixels(light)).max() < 16  # of 255
        assert len(light) < len(original) / 2
