// Chapter 12's explorer: a calendar of pills, the drug's level, and two strains of virus.

import { legend, write } from "./chart.js";
import { DERIVED } from "./derived.js";
import { equilibrium, regime, thresholds } from "./regimes.js";
import { linearScale, logScale } from "./scales.js";
import { DEFAULTS, differences } from "./settings.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const STEPS = 5; // in a day: the loads are then within 1 % of Python's, over the sliders' ranges
const CYCLE = SPEC.controls.taken.days.length;
const WEEKDAYS = 7;
const LEVELS = logScale(0.03, 1000);
const LOADS = logScale(1e-5, 1e4);

/** One step of the classical Runge–Kutta method, given the level at its start, middle and end.
 * @param {Values} values @param {number[]} state @param {number[]} levels */
function advance({ beta, rho }, state, [start, middle, end]) {
  /** @param {number} level @param {number[]} slopes @param {number} fraction of the step */
  const slopesAt = (level, slopes, fraction) =>
    DERIVED.slopes(beta, rho, level, ...state.map((s, i) => s + (fraction * slopes[i]) / STEPS));
  const k1 = DERIVED.slopes(beta, rho, start, ...state);
  const k2 = slopesAt(middle, k1, 0.5);
  const k3 = slopesAt(middle, k2, 0.5);
  const k4 = slopesAt(end, k3, 1);
  return state.map((s, i) => s + (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / (6 * STEPS));
}

/** The share of its pill that is taken on a day. @param {Values} values @param {number} day */
function shareTaken({ taken, holiday }, day) {
  if (day < 0) return 1;
  const away = CYCLE <= day && day < CYCLE + holiday;
  return away ? 0 : taken[day % CYCLE];
}

/** @param {Values} values @param {Shell} shell */
function compute(values, { solutions: { runIn, days, marker } }) {
  const rates = { ...SPEC.paper.rates, beta: values.beta };
  const [fade] = DERIVED.fade(values.half_life, 0.5 / STEPS);
  /** @type {Record<string, number[]>} each strain as a day begins; the level after and before a pill */
  const { t, wild, mutant, times, levels } = { t: [], wild: [], mutant: [], times: [], levels: [] };
  let state = DERIVED.divided(...equilibrium(rates, regime(rates)));
  let level = 0;
  let pills = 0;
  for (let day = -runIn; day < days; day++) {
    const peak = level + values.pill * shareTaken(values, day);
    level = peak;
    for (let step = 0; step < STEPS; step++) {
      state = advance(values, state, [level, level * fade, level * fade ** 2]);
      level *= fade ** 2;
    }
    if (day >= -1) {
      t.push(day + 1);
      wild.push(state[5]);
      mutant.push(state[6]);
    }
    if (day >= 0) {
      times.push(day, day + 1);
      levels.push(peak, level);
      pills += shareTaken(values, day);
    }
  }
  const edges = DERIVED.window(values.beta, values.rho);
  const [R0] = thresholds(rates);
  return { t, wild, mutant, times, levels, edges, R0, marker, days, adherence: pills / days };
}

/** A button for each day of the cycle. Return the function that makes them show a calendar.
 * @param {HTMLElement} parent @param {Shell} shell */
function buildCalendar(parent, shell) {
  const buttons = SPEC.controls.taken.days.map((day) => {
    const button = shell.button(`${day}`, () => {
      const { taken } = shell.values;
      shell.set({ taken: taken.with(day, taken[day] ? 0 : 1) });
    });
    button.setAttribute("aria-label", `Pill of day ${day}`);
    return button;
  });
  const weeks = Array.from({ length: CYCLE / WEEKDAYS }, (_, week) =>
    element("div", {}, ...buttons.slice(week * WEEKDAYS, (week + 1) * WEEKDAYS)),
  );
  const caption = element(
    "legend",
    {},
    `Press a day to miss its pill. These ${CYCLE} days repeat.`,
  );
  parent.append(element("fieldset", { class: "hiv-calendar" }, caption, ...weeks));
  return (/** @type {number[]} */ taken) => {
    buttons.forEach((button, day) => {
      button.setAttribute("aria-pressed", `${taken[day] > 0}`);
    });
  };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const [drug, virus] = [shell.chart(), shell.chart()];
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    const entries = [
      ["hiv-window hiv-bar", "selection window"],
      ["hiv-v", "wild type"],
      ["hiv-dashed", "mutant"],
      ["hiv-grey hiv-dotted", "rebound"],
    ];
    write(key, legend(entries));
    const showCalendar = buildCalendar(figures, shell);
    return ({ t, wild, mutant, times, levels, edges, marker, days }, { taken }) => {
      const weeks = [0, 2 * CYCLE];
      const title = "Drug level <small>IC50s</small>";
      drug.begin(title, linearScale(0, 2 * CYCLE), LEVELS, "days: the first eight weeks");
      drug.shade(weeks, edges, "hiv-window");
      const shown = 2 * weeks[1]; // two points a day
      drug.line(times.slice(0, shown), levels.slice(0, shown), "hiv-u1 hiv-thin");
      drug.end();
      virus.begin(`Virus <small>${SPEC.units.v}</small>`, linearScale(0, days), LOADS, "days");
      virus.line([0, days], [marker, marker], "hiv-grey hiv-thin hiv-dotted");
      virus.line(t, wild, "hiv-v");
      virus.line(t, mutant, "hiv-dashed");
      virus.end();
      showCalendar(taken);
    };
  },

  describe({ wild, mutant, marker, adherence, R0 }) {
    const loads = wild.map((load, day) => load + mutant[day]);
    const highest = Math.max(...loads);
    const day = loads.indexOf(highest);
    const strain = mutant[day] > wild[day] ? "mutant" : "wild type";
    const outcome = highest > marker ? `rebounds to ${format(highest)}` : `stays below ${marker}`;
    const share = (100 * mutant[loads.length - 1]) / loads[loads.length - 1];
    return (
      `This simulated patient takes ${Math.round(100 * adherence)}&nbsp;% of the pills of an ` +
      `invented drug, with R_{0} = ${format(R0)}. The load ${outcome}, and at its highest is ` +
      `mostly ${strain}. On the last day it is ${format(share, 2)}&nbsp;% mutant.`
    );
  },

  python(values) {
    const settings = Object.entries(differences(values, DEFAULTS)).map(
      ([name, value]) => `${name}=${JSON.stringify(value)}`,
    );
    return `import matplotlib.pyplot as plt
from hivcourse.widgets import ResistanceExplorer

wild, mutant = ResistanceExplorer(${settings.join(", ")}).loads
plt.semilogy(wild, label="wild type")
plt.semilogy(mutant, "--", label="mutant")
plt.legend()`;
  },
};
