"""How long an explorer takes to compute and draw one frame, and how close it is to Python.

Usage: python -m tests.benchmarks.explorers [KIND ...]

Every slider is moved through its range, ends included, and every preset is pressed. A frame's time
is the processor time of Chromium's main thread, from the input to the painted page. The peer is
what ipywidgets.interact does for each move: simulate, then draw with Matplotlib.
"""

import io
import json
import sys
import time

import matplotlib.pyplot as plt
import numpy as np
from playwright.sync_api import sync_playwright

from hivcourse import widgets
from hivlib import Parameters, State, plots, simulate
from hivlib.model import TABLE_1_RANGES
from tests.peers import error
from tools.chromium import find_chromium
from tools.explorers import KINDS
from tools.pages import ROOT

SHELL = "document.querySelector('.hiv-explorer').explorer"
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
MOVE = f"""([i, fraction]) => {{
  const slider = document.querySelectorAll('input[type=range]')[i];
  {SHELL}.jump({SHELL}.host.start);
  slider.value = Number(slider.min) + fraction * (slider.max - slider.min);
  slider.dispatchEvent(new Event('input'));
  return {PAINTED};
}}"""
SET = f"(values) => {{ {SHELL}.jump(values); return {PAINTED}; }}"


def opened(browser, explorer):
    page = browser.new_page(viewport={"width": 800, "height": 1000})
    page.set_content(f"<!doctype html>{explorer._page_form()}")
    page.evaluate(PAINTED)
    return page


def frame_times(page, moves):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clock():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * m["value"] for m in metrics if m["name"] == "TaskDuration")

    readings = [clock()]
    for script, argument in moves:
        page.evaluate(script, argument)
        readings.append(clock())
    return np.diff(readings)


def peer_times():
    for N in np.geomspace(200, 20000, 7):
        start = time.process_time()
        figure = plots.populations(simulate(Parameters(N=N), State(), t_final=300))[0].figure
        figure.savefig(io.BytesIO())
        plt.close(figure)
        yield 1000 * (time.process_time() - start)


def row(name, times, size=""):
    print(f"{name:34}{len(times):7}{np.median(times):11.1f}{max(times):10.1f}{size:>11}")


def agreement(page, draws):
    def run(values):
        page.evaluate(SET, {**widgets.InfectionExplorer._defaults(), **values})
        return json.loads(page.evaluate(f"JSON.stringify({SHELL}.result.run)"))

    errors = []
    for case in json.loads((ROOT / "tests/reference/trajectories.json").read_text()):
        values = case["parameters"] | {f"{s}0": n for s, n in case["initial"].items()}
        ends = [np.array(run(values | {"t_final": t})["states"])[:, -1] for t in case["times"]]
        errors.append(error(np.transpose(ends), [case[s] for s in "xyvzw"]))
    print(f"\nLargest relative error on {len(errors)} reference trajectories: {max(errors):.1e}")
    errors, stopped = [], 0
    for draw in draws:
        got = run(draw)
        days, rows = np.unique(got["t"], return_index=True)
        want = simulate(Parameters(**draw), State(), times=days).states
        errors.append(error(np.array(got["states"])[:, rows], want))
        stopped += not got["complete"]
    print(f"Against simulate on {len(draws)} draws from Table 1: {max(errors):.1e}", end="; ")
    print(f"{stopped} stopped early")


def main():
    logs = np.random.default_rng(1).uniform(*np.log([*TABLE_1_RANGES.values()]).T, (100, 9))
    draws = [dict(zip(TABLE_1_RANGES, draw)) for draw in np.exp(logs).tolist()]
    print(f"{'':34}{'frames':>7}{'median ms':>11}{'worst ms':>10}{'script kB':>11}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        for kind in [KINDS[name] for name in sys.argv[1:] or KINDS]:
            page = opened(browser, kind())
            count = page.locator("input[type=range]").count()
            fractions = np.linspace(0, 1, 7).tolist() * max(1, 6 // count)
            moves = [(MOVE, [i, fraction]) for i in range(count) for fraction in fractions]
            moves += [(SET, kind._preset(name)) for name in kind._presets]
            size = sum(len(text.encode()) for text in page.locator("script").all_text_contents())
            row(kind.__name__, frame_times(page, moves), f"{size / 1000:.0f}")
            page.close()
        if sys.argv[1:]:
            return
        page = opened(browser, widgets.InfectionExplorer())
        row("  infection, draws from Table 1", frame_times(page, [(SET, draw) for draw in draws]))
        cycle = widgets.StabilityExplorer._preset("cycle")
        longest = [(SET, cycle | {"t_final": t}) for t in range(4995, 5001)]
        row("  infection, at the bound on work", frame_times(page, longest))
        row("peer: simulate and Matplotlib", list(peer_times()))
        agreement(page, draws)


if __name__ == "__main__":
    main()
