// Chapter 12's explorer: a calendar of pills, the drug's concentration, and two strains of virus.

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
const CONCENTRATIONS = logScale(0.01, 1000);
const LOADS = logScale(1e-6, 1e4);

/** One step of the classical Runge–Kutta method.
 * @param {Values} values @param {number[]} state
 * @param {number[]} concentrations at the step's start, middle and end */
function advance({ beta, rho, s }, state, [start, middle, end]) {
  /** @param {number} C @param {number[]} slopes @param {number} fraction of the step */
  const slopesAt = (C, slopes, fraction) =>
    DERIVED.slopes(beta, rho, s, C, ...state.map((n, i) => n + (fraction * slopes[i]) / STEPS));
  const k1 = DERIVED.slopes(beta, rho, s, start, ...state);
  const k2 = slopesAt(middle, k1, 0.5);
  const k3 = slopesAt(middle, k2, 0.5);
  const k4 = slopesAt(end, k3, 1);
  return state.map((n, i) => n + (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / (6 * STEPS));
}

/** The share of its pill that is taken on a day. @param {Values} values @param {number} day */
function shareTaken({ taken, holiday }, day) {
  if (day < 0) return 1;
  const away = CYCLE <= day && day < CYCLE + holiday;
  return away ? 0 : taken[day % CYCLE];
}

/** Where the integration starts, as in ResistanceExplorer._beginning.
 * @param {Values} values @param {Record<string, number>} solutions */
function beginning({ beta, rho, s, pill, half_life, history }, { runIn, marker }) {
  const rates = { ...SPEC.paper.rates, beta };
  const untreated = DERIVED.divided(s, ...equilibrium(rates, regime(rates)));
  if (history === "recent") return { state: untreated, C: 0, runIn };
  const steady = DERIVED.steady(beta, rho, s, pill, half_life);
  const [wild, mutant] = steady.slice(5);
  if (wild > 0 && mutant > 0 && wild + mutant < marker) {
    return { state: steady, C: DERIVED.trough(pill, half_life)[0], runIn };
  }
  return { state: untreated, C: 0, runIn: 0 };
}

/** @param {Values} values @param {Shell} shell */
function compute(values, { solutions }) {
  const { days, marker } = solutions;
  const [fade] = DERIVED.fade(values.half_life, 0.5 / STEPS);
  let { state, C, runIn } = beginning(values, solutions);
  const states = [state];
  /** @type {Record<string, number[]>} two points a day: after its pill, and before the next */
  const { times, concentrations } = { times: [], concentrations: [] };
  let pills = 0;
  for (let day = -runIn; day < days; day++) {
    const peak = C + values.pill * shareTaken(values, day);
    C = peak;
    for (let step = 0; step < STEPS; step++) {
      state = advance(values, state, [C, C * fade, C * fade ** 2]);
      C *= fade ** 2;
    }
    states.push(state);
    if (day >= 0) {
      times.push(day, day + 1);
      concentrations.push(peak, C);
      pills += shareTaken(values, day);
    }
  }
  const year = states.slice(runIn);
  return {
    t: year.map((_, day) => day),
    wild: year.map((state) => state[5]),
    mutant: year.map((state) => state[6]),
    times,
    concentrations,
    edges: DERIVED.window(values.beta, values.rho, values.s),
    R0: thresholds({ ...SPEC.paper.rates, beta: values.beta })[0],
    adherence: pills / days,
    marker,
    days,
    runIn,
  };
}

/** What the load does, in words. Only a load that has been below the marker can rebound.
 * @param {Result} result */
function course({ wild, mutant, marker }) {
  const loads = wild.map((load, day) => load + mutant[day]);
  const firstLow = loads.findIndex((load) => load < marker);
  if (firstLow < 0) return `never falls below ${marker}`;
  const opening = firstLow > 0 ? `falls from ${format(loads[0])} and then ` : "";
  const highest = Math.max(...loads.slice(firstLow));
  if (highest < marker) return `${opening}stays below ${marker}`;
  const day = loads.indexOf(highest);
  const strain = mutant[day] > wild[day] ? "mutant" : "wild type";
  return `${opening}rebounds to ${format(highest)}, mostly ${strain}`;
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
  impliedByLinks: { history: "recent" }, // version 1.0.0 had no other, so its links name none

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
    return ({ t, wild, mutant, times, concentrations, edges, marker, days, runIn }, { taken }) => {
      const weeks = [0, 2 * CYCLE];
      const title = "Drug <small>IC50s</small>";
      drug.begin(title, linearScale(0, 2 * CYCLE), CONCENTRATIONS, "days: the first eight weeks");
      if (edges[0] < edges[1]) drug.shade(weeks, edges, "hiv-window");
      const shown = 2 * weeks[1]; // two points a day
      drug.line(times.slice(0, shown), concentrations.slice(0, shown), "hiv-u1 hiv-thin");
      drug.end();
      const time = runIn ? "days" : "days from the first pill";
      virus.begin(`Virus <small>${SPEC.units.v}</small>`, linearScale(0, days), LOADS, time);
      virus.line([0, days], [marker, marker], "hiv-grey hiv-thin hiv-dotted");
      virus.line(t, wild, "hiv-v");
      virus.line(t, mutant, "hiv-dashed");
      virus.end();
      showCalendar(taken);
    };
  },

  describe(result) {
    const { wild, mutant, adherence, R0, days } = result;
    const last = wild[days] + mutant[days];
    return (
      `This simulated patient, with R_{0} = ${format(R0)}, takes ${format(100 * adherence, 2)}` +
      `&nbsp;% of the pills of an invented drug. The load ${course(result)}. It ends at ` +
      `${format(last)}, and is then ${format((100 * mutant[days]) / last, 2)}&nbsp;% mutant.`
    );
  },

  python(values, { marker }) {
    const settings = Object.entries(differences(values, DEFAULTS)).map(
      ([name, value]) => `${name}=${JSON.stringify(value)}`,
    );
    return `import matplotlib.pyplot as plt
from hivcourse.widgets import ResistanceExplorer
from hivlib import reproduction_numbers

explorer = ResistanceExplorer(${settings.join(", ")})
wild, mutant = explorer.loads
load, marker = wild + mutant, ${marker}
print(f"R0: {reproduction_numbers(explorer.parameters).R0:.3g}")
print(f"pills taken: {100 * explorer.adherence:.3g} %")
print(f"first load: {load[0]:.3g}")
print(f"marker of a rebound: {marker}")
if load.min() < marker:
    first_low = (load < marker).argmax()
    print(f"highest load after it is first below the marker: {load[first_low:].max():.3g}")
print(f"last load: {load[-1]:.3g}, of which {100 * mutant[-1] / load[-1]:.3g} % is mutant")

plt.semilogy(wild, label="wild type")
plt.semilogy(mutant, "--", label="mutant")
plt.legend()`;
  },
};
