// The two local optima as the penalty on virus moves. Python computed them; this only draws.

import { legend, populationTitle, write } from "./chart.js";
import { extent, linearScale, logScale } from "./scales.js";
import { element, format, formatScore } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const GUESS_EVERY = 10; // days between the points of a copied guess
const BRANCHES = {
  immunity: { label: "let immunity work", style: "hiv-z" },
  treat: { label: "treat hard", style: "hiv-u1" },
};
/** @type {Record<string, [string, (top: number) => Scale]>} */
const PANELS = {
  u1: ["<i>u₁</i> against infection <small>efficacy</small>", () => linearScale(0, 1)],
  u2: ["<i>u₂</i> against new virus <small>efficacy</small>", (top) => linearScale(0, top)],
  v: [populationTitle("v"), () => logScale(0.1, 1000)],
  immunity: ["<i>z + w</i> immunity <small>per µl</small>", (top) => linearScale(0, top)],
};

/** @param {Chart} chart @param {any} solutions @param {Result} result @param {number} k */
function drawBranches(chart, solutions, { optima }, k) {
  const { penalties } = solutions;
  /** @type {(name: string) => number[]} */
  const scores = (name) => Array.from(solutions[name], (run) => run?.J ?? NaN);
  const [least, most] = extent(...Object.keys(BRANCHES).map(scores));
  const height = linearScale(least - 0.05 * (most - least), most + 0.05 * (most - least));
  const title = "Score <i>J</i> of each local optimum <small>x + z + w − kv − costs</small>";
  chart.begin(title, linearScale(0, penalties.at(-1)), height, "k, penalty on virus");
  chart.rule(k, "hiv-grey");
  for (const [name, { style }] of Object.entries(BRANCHES))
    chart.line(penalties, scores(name), style);
  for (const [rank, { J, style }] of optima.entries()) chart.dot(k, J, style, rank ? 5 : 9);
  chart.end();
}

/** @param {Values} values @param {Shell} shell */
function compute({ k }, { solutions }) {
  const index = Math.round(k / solutions.penalties[1]);
  const optima = Object.entries(BRANCHES)
    .filter(([name]) => solutions[name][index])
    .map(([name, look]) => ({ name, ...look, ...solutions[name][index] }));
  /** @type {number[]} */
  const days = solutions.days;
  return { days, optima: optima.sort((a, b) => b.J - a.J) };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const { days, penalties, immunity, treat } = shell.solutions;
    const everyRun = [...immunity, ...treat].filter(Boolean);
    const overview = shell.chart("hiv-overview");
    const panels = Object.entries(PANELS).map(([name, [title, scale]]) => {
      const top = 1.08 * extent(...everyRun.map((run) => run[name]))[1];
      return { name, title, scale: scale(top), chart: shell.chart() };
    });
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    const branches = Object.values(BRANCHES).map(({ style, label }) => [style, label]);
    write(key, legend([...branches, ["hiv-grey hiv-thick", "the better of the two"]]));
    const note = `Python solved these problems in advance, at ${penalties.length} values of k.`;
    figures.append(element("div", { class: "hiv-key" }, element("span", {}, note)));
    overview.onDrag((k) => shell.set({ k: penalties[Math.round(k / penalties[1])] }));
    return (result, values) => {
      drawBranches(overview, shell.solutions, result, values.k);
      const [best, other] = result.optima;
      for (const { name, title, scale, chart } of panels) {
        chart.begin(title, linearScale(0, days.at(-1)), scale, "time (days)");
        if (other && values.runner_up) chart.line(days, other[name], `${other.style} hiv-thin`);
        chart.line(days, best[name], `${best.style} hiv-thick`);
        chart.end();
      }
    };
  },

  describe({ optima: [best, other] }, { k }) {
    const rival = other
      ? `The other local optimum, to ${other.label}, scores ${formatScore(other.J)}.`
      : "No second local optimum was found here.";
    return `At k = ${format(k)} the best found is to ${best.label}: J = ${formatScore(best.J)}. ${rival}`;
  },

  python({ k }, { optima, days }) {
    const sampled = days.filter((day) => day % GUESS_EVERY === 0);
    /** @param {any} optimum */
    const start = ({ label, u1 }) =>
      `    "${label}": [${sampled.map((day) => u1[days.indexOf(day)].toFixed(2)).join(", ")}],`;
    return `from hivlib import Objective, Parameters, Schedule, State, optimal_treatment

k = ${k}
goal = Objective.paper(v=-k)
# A rough u1 near each local optimum, for the solver to start from.
days = range(0, ${days.at(-1)} + 1, ${GUESS_EVERY})
starts = {
${optima.map(start).join("\n")}
}
print(f"k = {k}")
for name, u1 in starts.items():
    guess = Schedule(days, u1, [0] * len(days))
    run = optimal_treatment(Parameters(), State(), t_final=${days.at(-1)}, objective=goal, guess=guess)
    print(f"{name}: J = {run.J:.1f}")`;
  },
};
