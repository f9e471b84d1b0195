// The front page's explorer: one drug, given to a settled infection. Its class is in tools/.

import { legend, write } from "./chart.js";
import { simulate } from "./integrator.js";
import { equilibrium, regime, thresholds } from "./regimes.js";
import { linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const SETTLED = equilibrium(SPEC.paper.rates, "E4");
const BEFORE = 40; // days shown before the drug starts
const LOADS = logScale(0.1, 1000);

/** @param {Values} values @param {Shell} shell */
function compute({ u1 }, { solutions }) {
  const treated = { ...SPEC.paper.rates, u1 };
  const dose = [u1, 0];
  const run = simulate(treated, SETTLED, [0, solutions.days], [dose, dose]);
  const name = regime(treated);
  const { days } = solutions;
  const load = equilibrium(treated, name)[2];
  return { run, days, load, R0: thresholds(treated)[0], cleared: name === "Ef" };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const chart = shell.chart();
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    return ({ run, days, cleared }) => {
      const title = `Virus in the blood <small>${SPEC.units.v}</small>`;
      chart.begin(title, linearScale(-BEFORE, days), LOADS, "days on the drug");
      chart.shade([0, days], [LOADS.low, LOADS.high], `hiv-wash hiv-${cleared ? "Ef" : "E1"}`);
      chart.line([0, days], [SETTLED[2], SETTLED[2]], "hiv-grey hiv-dashed");
      chart.line([-BEFORE, ...run.t], [SETTLED[2], ...run.states[2]], "hiv-v hiv-thick");
      chart.note(0.98, 0.9, cleared ? "Cleared" : "Persists", "hiv-end hiv-bold");
      chart.end();
      const lines = [
        ["hiv-v hiv-thick", "with the drug"],
        ["hiv-grey hiv-dashed", "without it"],
      ];
      write(key, legend(lines));
    };
  },

  describe({ R0, cleared, load }) {
    const opening = `On average, an infected cell infects at most ${format(R0)} others`;
    if (cleared) return `${opening}. That is too few to go on, and the virus dies out.`;
    return `${opening}. The infection persists, and settles at ${format(load)} ${SPEC.units.v}.`;
  },

  python(values, { days }) {
    return `from hivlib import Parameters, equilibria, plots, simulate

settled = equilibria(Parameters())["E4"]
run = simulate(Parameters(), settled, t_final=${days}, treatment=(${values.u1}, 0))
plots.population(run, "v")`;
  },
};
