"""One constant dose, given to a simulated cohort."""

import numpy as np
import scipy
from matplotlib.figure import Figure

from hivcourse.widgets._controls import Slider, efficacy
from hivcourse.widgets._explorer import Explorer
from hivlib import plots
from hivlib.model import Parameters
from hivlib.steady_states import reproduction_numbers

_SIZE, _SEED = 300, 2  # those of Chapter 8's cohort


class CohortExplorer(Explorer):
    """Who is cleared by one constant dose, among 300 simulated patients.

    Each rate is log-uniform, within the factor ``spread`` of the paper's value. The other traits
    are ``u1`` and ``u2``. The presets are "reference", "both" and "varied".

    Examples
    --------
    >>> CohortExplorer(preset="reference").treatment
    (0.53, 0.0)
    """

    _kind, _title = "cohort", "One dose for all"
    _question = "If a dose clears the typical patient, how many others does it clear?"
    _alt = "Simulated patients are scattered by their treated R0. Those below 1 are cleared."
    _groups = {"": "u1 u2 spread"}
    _presets = {
        "reference": ("Enough for one", {"u1": 0.53}),
        "both": ("Both drugs", {"u1": 0.53, "u2": 0.53}),
        "varied": ("Wider spread", {"u1": 0.53, "spread": 3}),
    }
    u1, u2 = efficacy("u1"), efficacy("u2")
    spread = Slider(
        1.5,
        symbol="",
        label="spread of each rate",
        unit="factor",
        span=[1, 3],
        limits=[1, 3],
        step=0.05,
    )

    def _solve(self) -> dict[str, object]:
        """Return each patient's power: R0 is the paper's, times the spread to that power."""
        paper = Parameters()
        sample = scipy.stats.qmc.LatinHypercube(d=len(vars(paper)), rng=_SEED).random(_SIZE)
        # R0 is a product of powers of the rates, so one spread gives them all. Here it is e.
        rates = np.exp(2 * sample - 1) * [*vars(paper).values()]
        R0 = [reproduction_numbers(Parameters(**dict(zip(vars(paper), row)))).R0 for row in rates]
        powers = np.log(np.divide(R0, reproduction_numbers(paper).R0))
        return {"powers": powers.round(8).tolist(), "seed": _SEED}

    def _draw(self, figure: Figure) -> None:
        reference = reproduction_numbers(Parameters().treated(*self.treatment)).R0
        R0 = reference * self.spread ** np.array(self._solutions["powers"])
        figure.set_figheight(2.8)
        ax = figure.subplots()
        for chosen, label, colour in ((R0 <= 1, "cleared", "x"), (R0 > 1, "persists", "v")):
            patients = np.flatnonzero(chosen) + 1
            ax.plot(R0[chosen], patients, ".", color=plots.COLOURS[colour], label=label)
        ax.axvline(1, color="#222222", linewidth=1)
        ax.set(xscale="log", xlabel="$R_0$ under treatment", ylabel="simulated patient")
        ax.legend()
