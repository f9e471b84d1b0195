"""Ways to work an explorer on a page. The `show` fixture, in conftest.py, opens one."""

import numpy as np

from tools.explorers import KINDS

PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 800}
COLUMN = 700  # px: no wider than a chapter's text on that projector

SHELL = "document.querySelector('.hiv-explorer').explorer"
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"

# The text that is on view: its least size, and any that leaves the frame or lies on other text.
MEASURE = """() => {
  const live = document.querySelector('.hiv-live'), frame = live.getBoundingClientRect();
  const walker = document.createTreeWalker(live, NodeFilter.SHOW_TEXT), range = new Range();
  const sizes = [], boxes = [], faults = [];
  while (walker.nextNode()) {
    const node = walker.currentNode, parent = node.parentElement;
    if (!/[^\\s\\u200b]/.test(node.data) || parent.closest('.hiv-spoken')) continue;
    if (!parent.checkVisibility({ visibilityProperty: true })) continue;
    const size = parseFloat(getComputedStyle(parent).fontSize);
    sizes.push(size);
    range.selectNode(node);
    for (const box of range.getClientRects()) {
      if (box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom) {
        faults.push(`"${node.data}" is outside the frame`);
      }
      // A line's box is taller than its letters, so neighbours may share half of it.
      const overlaps = (other) =>
        Math.min(box.right, other.right) - Math.max(box.left, other.left) > size / 4 &&
        Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > size / 2;
      const under = boxes.find(([other]) => overlaps(other));
      if (under) faults.push(`"${node.data}" lies on "${under[1]}"`);
      boxes.push([box, node.data]);
    }
  }
  const side = live.querySelector('.hiv-side');
  if (side.scrollHeight > side.clientHeight + 1) {
    faults.push(`the controls need ${side.scrollHeight} px and have ${side.clientHeight}`);
  }
  for (const plot of live.querySelectorAll('.hiv-plot')) {
    if (plot.clientHeight < 5 * parseFloat(getComputedStyle(plot).fontSize)) {
      faults.push(`${plot.ariaLabel} is only ${plot.clientHeight} px tall`);
    }
  }
  return { least: Math.min(...sizes), height: frame.height, faults };
}"""


def alone(explorer):
    """The HTML of a page that holds only this explorer."""
    head = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Explorer</title>'
    viewport = '<meta name="viewport" content="width=device-width, initial-scale=1">'
    return head + viewport + explorer._page_form()


def computed(page, values, what="result"):
    """Set some controls, and return `what`, an expression in the explorer's result."""
    return page.evaluate(
        f"""(values) => {{
          const shell = {SHELL};
          shell.jump(values);
          shell.draw();
          const {{ result }} = shell;
          return JSON.parse(JSON.stringify({what}));
        }}""",
        values,
    )


def presets_of(kind):
    return [KINDS[kind]._preset(name) for name in KINDS[kind]._presets]


def settings_at_random(kind, count, seed=7):
    """Values for every control that a reader could reach with the sliders, menus and boxes."""
    random = np.random.default_rng(seed)

    def draw(spec):
        if "span" in spec:
            (low, high), step = spec["span"], spec.get("step")
            if step:
                return round(low + step * int(random.integers(round((high - low) / step) + 1)), 9)
            return float(f"{low * (high / low) ** random.random():.3g}")
        if "options" in spec:
            return random.choice([*spec["options"]]).item()
        if "days" in spec:
            return random.random(len(spec["days"])).round(2).tolist()
        return bool(random.integers(2)) if spec["type"] == "tick" else spec["default"]

    controls = KINDS[kind]._controls()
    return [{name: draw(controls[name].spec) for name in sorted(controls)} for _ in range(count)]


def sentence_at(page, values):
    return computed(page, values, "shell.sentence.textContent").replace("\xa0", " ")


def values_of(page):
    return page.evaluate(f"{SHELL}.values")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def drag(page, chart, start, end):
    """Drag on a draggable chart, between two points given in fractions of its box."""
    box = page.locator(".hiv-draggable").nth(chart).bounding_box()
    for (x, y), act in ((start, page.mouse.down), (end, page.mouse.up)):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
        act()


def run_copied_python(page):
    """Press "Copy as Python", run the code, and return the names that it defines."""
    press(page, "Copy as Python")
    code = page.get_by_label("Copied text")
    code.wait_for()
    exec(code.input_value(), names := {})
    return names
