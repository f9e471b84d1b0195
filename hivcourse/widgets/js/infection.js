// The five populations against time, with a pinned run to compare with.

import { legend, populationTitle, write } from "./chart.js";
import { shortfall, simulateValues } from "./integrator.js";
import { initialLine, paramsLine } from "./python.js";
import { describeRegime, regime, thresholds } from "./regimes.js";
import { extent, last, linearScale, populationScale } from "./scales.js";
import { DEFAULTS } from "./settings.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

/** @param {Values} values @param {Shell} shell */
function compute(values, { result: previous }) {
  const pin = values.pinned && JSON.stringify([values.pinned, values.t_final]);
  const kept = previous?.pin === pin && previous.pinned;
  const pinned = pin && (kept || simulateValues({ ...DEFAULTS, ...values.pinned }, values.t_final));
  const run = simulateValues(values);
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
        ...(pinned ? [["hiv-grey hiv-dashed", "pinned"]] : []),
      ]);
      const badge = `<span class="hiv-badge hiv-${name}">regime <i>E</i><sub>${name[1]}</sub></span>`;
      write(key, `<b><i>R</i><sub>0</sub> = ${format(R0)}</b>${badge}${lines}`);
      write(pinButton, pinned ? "Unpin" : "Pin this run");
    };
  },

  describe({ run, R0, regime: name }, { z0, w0 }) {
    const virus = run.states[2];
    const peak = extent(virus)[1];
    const day = run.t[virus.indexOf(peak)];
    const course =
      peak === 0
        ? "There is no virus at any time."
        : `Virus is highest on day ${format(day)}, at ${format(peak)} virions/µl, and is ` +
          `${format(last(virus))} on day ${format(last(run.t), 4)}.`;
    const rates = `R_{0} = ${format(R0)}; the regime is ${describeRegime(name)}`;
    const stuck = (!z0 && ["E2", "E4"].includes(name)) || (!w0 && ["E3", "E4"].includes(name));
    const caveat = stuck ? ", but a response that starts at zero stays there" : "";
    return `${shortfall(run)}${course} ${rates}${caveat}.`;
  },

  python: (values) => `from hivlib import Parameters, State, plots, simulate

${paramsLine(values)}
${initialLine(values)}
run = simulate(params, initial, t_final=${values.t_final}, treatment=(${values.u1}, ${values.u2}))
plots.populations(run, log=${values.logarithmic ? "True" : "False"})`,
};
