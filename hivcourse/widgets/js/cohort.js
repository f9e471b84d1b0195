// One constant dose, given to a simulated cohort: a patient is cleared if the treated R0 is at most 1.

import { legend, write } from "./chart.js";
import { ONE, thresholds } from "./regimes.js";
import { linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { counted, element, format, formatBeside } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const NUMBERS = logScale(0.03, 30);
const SHARES = linearScale(-3, 103);
const DOSES = Array.from({ length: 101 }, (_, i) => i / 100);
const MOST = 95; // per cent of the cohort, for which the dose is quoted

/** R0 of the reference patient. @param {number} u1 @param {number} u2 */
const referenceR0 = (u1, u2) => thresholds({ ...SPEC.paper.rates, u1, u2 })[0];

/** @param {Values} values @param {{solutions: {powers: number[], seed: number}}} shell */
export function compute({ u1, u2, spread }, { solutions }) {
  const factors = solutions.powers.map((power) => spread ** power);
  /** @param {number} R0 */
  const countCleared = (R0) => factors.filter((factor) => factor * R0 <= ONE).length;
  const reference = referenceR0(u1, u2);
  const references = DOSES.map((dose) => referenceR0(dose, u2));
  const shares = references.map((R0) => (100 * countCleared(R0)) / factors.length);
  return {
    reference,
    numbers: factors.map((factor) => factor * reference),
    cleared: countCleared(reference),
    unaided: countCleared(referenceR0(0, 0)),
    shares,
    alone: references.map((R0) => (R0 <= ONE ? 100 : 0)),
    enough: DOSES[shares.findIndex((share) => share >= MOST)],
    seed: solutions.seed,
  };
}

/** A dot for each patient. One that is off the scale is held at its end.
 * @param {Chart} chart @param {Result} result */
function drawPatients(chart, { numbers, reference }) {
  /** @param {number} R0 */
  const held = (R0) => Math.max(NUMBERS.low, Math.min(NUMBERS.high, R0));
  const size = numbers.length;
  const top = 1.15 * size; // room for the words
  chart.begin("Simulated patients", NUMBERS, linearScale(0, top), "R_{0} under treatment");
  chart.shade([NUMBERS.low, 1], [0, top], "hiv-wash hiv-Ef");
  chart.rule(1);
  numbers.forEach((R0, i) => {
    chart.dot(held(R0), i + 1, `hiv-plain ${R0 <= ONE ? "hiv-x" : "hiv-v"}`, 2.5);
  });
  chart.dot(held(reference), size / 2, "hiv-handle", 7);
  chart.note(0.02, 0.95, "Cleared", "hiv-start hiv-bold");
  chart.note(0.98, 0.95, "Persists", "hiv-end hiv-bold");
  chart.end();
}

/** @param {Chart} chart @param {Result} result @param {number} u1 */
function drawShares(chart, { shares, alone, cleared, numbers }, u1) {
  chart.begin("Cleared <small>per cent</small>", linearScale(0, 1), SHARES, "efficacy u_{1}");
  chart.line(DOSES, alone, "hiv-dashed");
  chart.line(DOSES, shares, "hiv-x hiv-thick");
  chart.dot(u1, (100 * cleared) / numbers.length, "hiv-x", 7);
  chart.end();
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const [patients, shares] = [shell.chart(), shell.chart()];
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    const lines = [
      ["hiv-x hiv-thick", "the cohort"],
      ["hiv-dashed", "the reference patient (black dot)"],
    ];
    write(key, legend(lines));
    shares.onDrag((u1) => shell.set({ u1: Math.round(100 * u1) / 100 }));
    return (result, { u1 }) => {
      drawPatients(patients, result);
      drawShares(shares, result, u1);
    };
  },

  describe({ reference, numbers, cleared, unaided, enough }) {
    const share = `${formatBeside((100 * cleared) / numbers.length, 100, 2)} %`;
    return [
      `The reference patient is ${reference <= ONE ? "" : "not "}cleared.`,
      `Of ${numbers.length} others, ${counted(cleared, "is", "are")} cleared (${share}); ${counted(unaided, "needs", "need")} no drug.`,
      `To clear ${MOST} % takes u_{1} = ${format(enough)}.`,
    ].join(" ");
  },

  python: ({ u1, u2, spread }, { numbers, seed }) => `from bisect import bisect_left

from scipy.stats import qmc

from hivlib import Parameters, regime

paper, cohort = vars(Parameters()), []
for point in qmc.LatinHypercube(d=12, rng=${seed}).random(${numbers.length}):
    rates = {name: paper[name] * ${spread} ** (2 * U - 1) for name, U in zip(paper, point)}
    cohort.append(Parameters(**rates))


def count_cleared(u1, u2):
    return sum(regime(patient.treated(u1, u2)) == "Ef" for patient in cohort)


cleared = count_cleared(${u1}, ${u2})
print(f"of {len(cohort)}, cleared: {cleared} ({100 * cleared / len(cohort):.3g} %)")
print("cleared with no drug:", count_cleared(0, 0))
least = bisect_left(range(101), ${MOST / 100} * len(cohort), key=lambda n: count_cleared(n / 100, ${u2}))
print("to clear ${MOST} %: u1 =", least / 100)`,
};
