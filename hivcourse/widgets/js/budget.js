// "Spend a budget": doses chosen for each ten days, cut to a budget, and scored beside the best.

import { legend, populationTitle, write } from "./chart.js";
import { simulate } from "./integrator.js";
import { extent, last, linearScale, logScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format, formatBeside, formatScore } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const DAYS = SPEC.controls.u1.days;
const PERIOD = DAYS[1];
const TIME = linearScale(0, last(DAYS) + PERIOD);
const JUMP = 1e-6; // days: the integrator joins doses by straight lines, so a step is a steep ramp
const CORNERS = DAYS.flatMap((day) => [day, day + PERIOD - JUMP]);
const ROUNDING = 1e-9; // days of drug: a sum this far over the budget is within it

/** Run the model under some doses, all cut by one factor if they exceed the budget.
 * @param {number[]} doses @param {number} budget */
export function spend(doses, budget) {
  const asked = PERIOD * doses.reduce((sum, dose) => sum + dose, 0);
  const factor = asked > budget + ROUNDING ? budget / asked : 1;
  const steps = doses.flatMap((dose) => [factor * dose, factor * dose]);
  const pairs = steps.map((dose) => [dose, 0]);
  const { t, states, totals } = simulate(SPEC.paper.rates, SPEC.paper.initial, CORNERS, pairs);
  const [, , v, z, w] = states;
  const immunity = z.map((value, i) => value + w[i]);
  return { doses, asked, factor, steps, t, v, immunity, J: totals[0] - totals[2] };
}

/** @param {Values} values @param {Shell} shell */
function compute({ u1, reveal }, { solutions: { budget, best }, result: previous }) {
  const none = DAYS.map(() => 0);
  /** @type {Record<"untreated" | "best", ReturnType<typeof spend>>} */
  const rivals = previous?.rivals ?? { untreated: spend(none, budget), best: spend(best, budget) };
  return { yours: spend(u1, budget), ...rivals, rivals, budget, reveal };
}

/** @param {Chart} chart @param {Result} result @param {number[]} doses */
function drawDoses(chart, { yours, best, reveal }, doses) {
  const title = "<i>u₁</i> efficacy <small>points: asked for; line: given</small>";
  chart.begin(title, TIME, linearScale(-0.08, 1.05), "time (days): drag the points");
  if (reveal) chart.line(CORNERS, best.steps, "hiv-dotted");
  chart.line(CORNERS, yours.steps, "hiv-u1");
  for (const [i, day] of DAYS.entries()) chart.handle(day + PERIOD / 2, doses[i], "hiv-u1");
  chart.end();
}

/** @param {Chart} chart @param {Result} result */
function drawScores(chart, { yours, untreated, best }) {
  const rows = [
    { label: "yours", value: yours.J, style: "hiv-accent" },
    { label: "no drug", value: untreated.J, style: "hiv-grey" },
    { label: "best found", value: best.J, style: "" },
  ].map((row) => ({ ...row, figure: formatScore(row.value) }));
  const [least, most] = extent([0, ...rows.map((row) => row.value)]);
  chart.begin("Score <i>J</i> <small>higher is better</small>", linearScale(least, most));
  chart.bars(rows);
  chart.end();
}

/**
 * @param {Chart} chart @param {string} title @param {Scale} scale
 * @param {["v" | "immunity", string]} curve @param {Result} result
 */
function drawCourse(chart, title, scale, [name, colour], { yours, untreated, best, reveal }) {
  chart.begin(title, TIME, scale, "time (days)");
  chart.line(untreated.t, untreated[name], "hiv-grey hiv-dashed");
  if (reveal) chart.line(best.t, best[name], "hiv-dotted");
  chart.line(yours.t, yours[name], colour);
  chart.end();
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const styles = ["hiv-dose", "hiv-bars", "", ""];
    const [doses, scores, virus, immunity] = styles.map((style) => shell.chart(style));
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    /** @param {number} day @param {number} efficacy */
    function setDose(day, efficacy) {
      const period = Math.min(DAYS.length - 1, Math.floor(day / PERIOD));
      const dose = Math.max(0, Math.min(1, Math.round(100 * efficacy) / 100));
      shell.set({ u1: shell.values.u1.with(period, dose) });
    }
    doses.onDrag(setDose, { upright: true });
    return (result, values) => {
      drawDoses(doses, result, values.u1);
      drawScores(scores, result);
      drawCourse(virus, populationTitle("v"), logScale(0.1, 1000), ["v", "hiv-v"], result);
      const top = roundUp(1.05 * extent(result.yours.immunity, result.untreated.immunity)[1]);
      const title = "<i>z + w</i> immunity <small>per µl</small>";
      drawCourse(immunity, title, linearScale(0, top), ["immunity", "hiv-z"], result);
      write(
        key,
        legend([
          ["", "yours"],
          ["hiv-grey hiv-dashed", "no drug"],
          ["hiv-dotted", "best found", values.reveal],
        ]),
      );
    };
  },

  describe({ yours: { asked, factor, J }, best, budget }) {
    const spending =
      factor < 1
        ? `You ask for ${formatBeside(asked, budget, 4)} days of drug, so the doses are cut to fit ${budget}.`
        : `You spend ${format(asked)} of your ${budget} days of drug.`;
    const gap = formatScore(Math.abs(best.J - J));
    let verdict = `${gap} ${J < best.J ? "short of" : "more than"}`;
    if (Number(gap) === 0) verdict = "level with";
    return `${spending} Your J is ${formatScore(J)}, ${verdict} the best found.`;
  },

  python: ({ u1 }, { budget, best }) => `import numpy as np

from hivlib import Objective, Parameters, Schedule, State, score

days = [${DAYS.join(", ")}]
goal = Objective(x=1, v=-1, A1=0, A2=0)


def spend(doses):
    u1 = np.array(doses) * ${budget} / max(${budget}, ${PERIOD} * sum(doses))
    treatment = Schedule(days, u1, np.zeros(len(days)))
    return score(Parameters(), State(), t_final=${TIME.high}, treatment=treatment, objective=goal)


asked = [${u1.join(", ")}]
best_found = [${best.doses.join(", ")}]
J = spend(asked)
print(f"asked for: {${PERIOD} * sum(asked):.4g} days of drug, with a budget of ${budget}")
print(f"J = {J:.1f}; gap to the best found: {abs(spend(best_found) - J):.1f}")`,
};
