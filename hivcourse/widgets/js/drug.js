// The front page's explorer: one drug, given to a settled infection. Its class is in tools/.

import { legend, write } from "./chart.js";
import { simulate } from "./integrator.js";
import { equilibrium, regime, thresholds } from "./regimes.js";
import { last, linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { counted, element, format, formatBeside } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const SETTLED = equilibrium(SPEC.paper.rates, "E4");
const BEFORE = 40; // days shown before the drug starts
const LOADS = logScale(0.1, 1000);
const NEAR = 0.1; // a load within this share of its equilibrium looks settled on that axis

/** @param {Values} values @param {Shell} shell */
function compute({ u1 }, { solutions }) {
  const treated = { ...SPEC.paper.rates, u1 };
  const dose = [u1, 0];
  const run = simulate(treated, SETTLED, [0, solutions.days], [dose, dose]);
  const name = regime(treated);
  const { days } = solutions;
  const load = equilibrium(treated, name)[2];
  const final = last(run.states[2]);
  return { run, days, load, final, R0: thresholds(treated)[0], cleared: name === "Ef" };
}

/** The word on the chart. A curve that is still in view is not yet cleared. @param {Result} result */
function verdict({ cleared, final }) {
  if (!cleared) return "Persists";
  return final < LOADS.low ? "Cleared" : "Dying out";
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const chart = shell.chart();
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    return (result) => {
      const { run, days, cleared } = result;
      const title = `Virus in the blood <small>${SPEC.units.v}</small>`;
      chart.begin(title, linearScale(-BEFORE, days), LOADS, "days on the drug");
      chart.shade([0, days], [LOADS.low, LOADS.high], `hiv-wash hiv-${cleared ? "Ef" : "E1"}`);
      chart.line([0, days], [SETTLED[2], SETTLED[2]], "hiv-grey hiv-dashed");
      chart.line([-BEFORE, ...run.t], [SETTLED[2], ...run.states[2]], "hiv-v hiv-thick");
      chart.note(0.98, 0.9, verdict(result), "hiv-end hiv-bold hiv-halo");
      chart.end();
      const lines = [
        ["hiv-v hiv-thick", "with the drug"],
        ["hiv-grey hiv-dashed", "without it"],
      ];
      write(key, legend(lines));
    };
  },

  describe({ R0, cleared, load, final, days }) {
    const others = counted(formatBeside(R0, 1), "other", "others");
    const opening = `On average, an infected cell infects ${R0 ? `at most ${others}` : "no others"}.`;
    const left = `${format(final, 2)} on day ${days}`;
    if (!cleared) {
      const settled = `${format(load)} ${SPEC.units.v}`;
      const there = Math.abs(final / load - 1) < NEAR;
      const course = there ? `settles at ${settled}` : `goes from ${left} towards ${settled}`;
      return `${opening} The infection persists, and ${course}.`;
    }
    if (final < LOADS.low) return `${opening} That is too few to go on, and the virus dies out.`;
    return `${opening} The virus dies out, but so slowly that its load is still ${left}.`;
  },

  python: (
    { u1 },
    { days },
  ) => `from hivlib import Parameters, equilibria, plots, regime, reproduction_numbers, simulate

settled, treated = equilibria(Parameters())["E4"], Parameters().treated(u1=${u1})
run = simulate(Parameters(), settled, t_final=${days}, treatment=(${u1}, 0))
print(f"R0 = {reproduction_numbers(treated).R0:.6g}")
print(f"virus: {run.final.v:.2g} on day ${days}")
print(f"virus in the end: {equilibria(treated)[regime(treated)].v:.3g}")
plots.population(run, "v")`,
};
