// The five populations against time, with a pinned run to compare with.

import { legend, populationTitle, write } from "./chart.js";
import { shortfall, simulateValues } from "./integrator.js";
import { initialLine, paramsLine } from "./python.js";
import { describeRegime, regime, thresholds } from "./regimes.js";
import { extent, last, linearScale, populationScale } from "./scales.js";
import { DEFAULTS } from "./settings.js";
import { SPEC } from "./spec.js";
import { element, format, formatBeside } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const LEVEL = 1e-3; // a peak within this share of the first or last load cannot be told from it
const EDITED = "The model has been edited, so the paper's R_{0}, regimes and presets may not hold.";

/** The highest load and its day, from a parabola through the three steps nearest to it.
 * @param {number[]} t @param {number[]} virus */
function peakOf(t, virus) {
  const load = extent(virus)[1];
  if (virus[0] >= (1 - LEVEL) * load) return { when: "start", load: virus[0], day: 0 };
  if (last(virus) >= (1 - LEVEL) * load) return { when: "end", load: last(virus), day: last(t) };
  const i = virus.indexOf(load);
  const [rise, fall] = [i, i + 1].map((n) => (virus[n] - virus[n - 1]) / (t[n] - t[n - 1]));
  const day = (t[i - 1] + t[i] + ((t[i + 1] - t[i - 1]) * rise) / (rise - fall)) / 2;
  return { when: "between", load, day };
}

/** @param {Run} run */
function describeCourse({ t, states: [, , virus] }) {
  const { when, load, day } = peakOf(t, virus);
  const [peak, end] = [`${format(load)} virions/µl`, `on day ${format(last(t), 4)}`];
  if (load === 0) return "There is no virus at any time.";
  if (when === "end") return `Virus rises to ${peak} ${end}.`;
  return `Virus is highest on day ${format(day)}, at ${peak}, and is ${format(last(virus))} ${end}.`;
}

/** Why the run cannot reach its regime, if it cannot. @param {Result} result @param {Values} values */
function caveat({ run, regime: name }, { z0, w0 }) {
  if (name !== "Ef" && !extent(run.states[2])[1]) return ", but nothing starts the infection";
  const stuck = (!z0 && ["E2", "E4"].includes(name)) || (!w0 && ["E3", "E4"].includes(name));
  return stuck ? ", but a response that starts at zero stays there" : "";
}

/** @param {Values} values @param {Shell} shell */
function compute(values, { result: previous }) {
  const pin = values.pinned && JSON.stringify([values.pinned, values.t_final]);
  const kept = previous?.pin === pin && previous.pinned;
  const pinned = pin && (kept || simulateValues({ ...DEFAULTS, ...values.pinned }, values.t_final));
  const run = simulateValues(values);
  if (SPEC.edited) return { run, pin, pinned, R0: 0, regime: "" };
  return { run, pin, pinned, R0: thresholds(values)[0], regime: regime(values) };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(_figures, shell) {
    const charts = [..."xyvzw"].map(() => shell.chart());
    const key = shell.grid.appendChild(element("div", { class: "hiv-key" }));
    const pinButton = shell.action("Pin this run", () => {
      const numbers = Object.entries(shell.values).filter(([, value]) => typeof value === "number");
      shell.set({ pinned: shell.values.pinned ? null : Object.fromEntries(numbers) });
    });
    pinButton.classList.add("hiv-pin");
    return ({ run, pinned, R0, regime: name }, values) => {
      const time = linearScale(0, values.t_final);
      [..."xyvzw"].forEach((population, i) => {
        const curves = [run.states[i], pinned ? pinned.states[i] : []];
        const scale = populationScale(curves, values.logarithmic);
        const chart = charts[i].begin(populationTitle(population), time, scale, "time (days)");
        if (pinned) chart.line(pinned.t, pinned.states[i], "hiv-grey hiv-dashed");
        chart.line(run.t, run.states[i], `hiv-${population}`);
        chart.end();
      });
      const lines = legend([
        ["", "this run"],
        ["hiv-grey hiv-dashed", "pinned", Boolean(pinned)],
      ]);
      const badge = `<span class="hiv-badge hiv-${name}">regime <i>E</i><sub>${name[1]}</sub></span>`;
      const summary = `<b><i>R</i><sub>0</sub> = ${formatBeside(R0, 1)}</b>${badge}`;
      write(key, SPEC.edited ? lines : summary + lines);
      write(pinButton, pinned ? "Unpin" : "Pin this run");
    };
  },

  describe(result, values) {
    const { run, R0, regime: name } = result;
    const course = shortfall(run) + describeCourse(run);
    if (SPEC.edited) return `${course} ${EDITED}`;
    const rates = `R_{0} = ${formatBeside(R0, 1)}; the regime is ${describeRegime(name)}`;
    return `${course} ${rates}${caveat(result, values)}.`;
  },

  python(values) {
    const { t_final: tFinal, u1, u2, logarithmic } = values;
    const outlook = `treated = params.treated(${u1}, ${u2})
print(f"R0 = {reproduction_numbers(treated).R0:.6g}; the regime is {regime(treated)}")
`;
    return `import numpy as np

from hivlib import Parameters, State, plots, regime, reproduction_numbers, simulate

${paramsLine(values)}
${initialLine(values)}
days = np.append(0, np.geomspace(1e-6, ${tFinal}, 20_000))  # close together at first, for a quick peak
run = simulate(params, initial, times=days, treatment=(${u1}, ${u2}))
peak = 0 if run.v[0] >= ${1 - LEVEL} * run.v.max() else run.v.argmax()
print(f"virus is highest on day {run.t[peak]:.3g}, at {run.v[peak]:.3g}")
print(f"virus is {run.final.v:.3g} on day ${tFinal}")
${SPEC.edited ? "" : outlook}plots.populations(run, log=${logarithmic ? "True" : "False"})`;
  },
};
