// Therapy stops in Conway and Perelson's model: the load, and a map of control and rebound.

import { legend, write } from "./chart.js";
import { DERIVED } from "./derived.js";
import { integrate } from "./rosenbrock.js";
import { extent, last, linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */
/** @typedef {{start: number[], efficacy: number, settling: number, days: number, marker: number}} Course */

const [RESERVOIR, LOAD] = [1, 3]; // places in the state (T, L, I, V, E)
const TRACE = 1e-9; // stands for zero, which has no logarithm
const BEFORE = 60; // days of therapy shown, over which the load hardly changes
const LONGEST_STEP = 10; // days
const HALVINGS = 9; // of the reservoir's range, to find the boundary to about a pixel
// The boundary is steep just above the least killing that allows control.
const BOUNDARY_AT = [0.3, 0.4, 0.405, 0.41, 0.413, 0.42, 0.43, 0.45, 0.48, 0.53, 0.6, 0.7, 0.8];
const LOADS = logScale(1e-3, 1e7);
const KILLING = linearScale(...SPEC.controls.m.span);
const SIZES = logScale(...SPEC.controls.L.span);

/** The load after therapy stops. @param {number} L @param {number} m @param {Course} course */
function stop(L, m, { start, efficacy, settling, days }) {
  /** @param {number[]} logs @param {number} dose @param {number} length */
  const follow = (logs, dose, length) => {
    /** @type {System} */
    const system = {
      slopes: (_t, y) => DERIVED.slopes(m, dose, ...y),
      jacobian: (_t, y) => DERIVED.jacobian(m, dose, ...y),
    };
    const withReservoir = logs.map((log, i) => (i === RESERVOIR ? Math.log(L) : log));
    return integrate(system, withReservoir, length, LONGEST_STEP);
  };
  const logs = start.map((value) => Math.log(value || TRACE));
  const path = follow(last(follow(logs, efficacy, settling).y), 0, days);
  return { t: path.t, V: path.y.map((y) => Math.exp(y[LOAD])) };
}

/** The largest reservoir that is controlled, by bisection. @param {number} m @param {Course} course */
function boundaryAt(m, course) {
  let [low, high] = [0, 1];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (extent(stop(SIZES.value(middle), m, course).V)[1] > course.marker) high = middle;
    else low = middle;
  }
  return SIZES.value(low);
}

/** @param {Values} values @param {Shell} shell */
function compute({ L, m }, shell) {
  /** @type {Course} */
  const course = shell.solutions;
  const { t, V } = stop(L, m, course);
  /** @type {number[]} */
  const boundary = shell.result?.boundary ?? BOUNDARY_AT.map((rate) => boundaryAt(rate, course));
  const i = V.findIndex((load) => load > course.marker);
  const fraction = Math.log(course.marker / V[i - 1]) / Math.log(V[i] / V[i - 1]);
  const day = i < 0 ? null : t[i - 1] + fraction * (t[i] - t[i - 1]);
  return { t, V, day, peak: extent(V)[1], boundary, course };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const [history, map] = [shell.chart(), shell.chart()];
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    map.onDrag((m, L) => shell.drag({ m, L }));
    return ({ t, V, boundary, course: { days, marker } }, { L, m }) => {
      const title = "<i>V</i> simulated load <small>copies/ml</small>";
      history.begin(title, linearScale(-BEFORE, days), LOADS, "days since therapy stopped");
      history.shade([-BEFORE, 0], [LOADS.low, LOADS.high], "hiv-wash hiv-Ef");
      history.line([-BEFORE, days], [marker, marker], "hiv-grey hiv-dotted");
      history.line([-BEFORE, ...t], [V[0], ...V], "hiv-v hiv-thick");
      history.end();
      map.begin("<i>L</i> reservoir <small>cells/ml</small>", KILLING, SIZES, "killing m");
      // Weak killing controls no reservoir on the map, so the line starts where it rises.
      const first = boundary.lastIndexOf(boundary[0]);
      map.line(BOUNDARY_AT.slice(first), boundary.slice(first), "hiv-grey hiv-dashed");
      map.note(0.04, 0.93, "rebound", "hiv-start hiv-bold hiv-halo");
      map.note(0.96, 0.08, "control", "hiv-end hiv-bold hiv-halo");
      map.handle(m, L, "hiv-v");
      map.end();
      const lines = [
        ["hiv-v hiv-thick", "this patient"],
        ["hiv-grey hiv-dotted", "marker of rebound"],
        ["hiv-grey hiv-dashed", "largest reservoir controlled"],
      ];
      write(key, legend(lines));
    };
  },

  describe({ day, peak, course }) {
    const marker = `${format(course.marker)} copies/ml`;
    if (day === null) {
      return `Control: for two years the load stays under ${marker}. It is at most ${format(peak)}.`;
    }
    return `Rebound: the load passes ${marker} on day ${format(day)}, and reaches ${format(peak)}.`;
  },

  python({ L, m }, { day, course: { efficacy, settling, days, marker } }) {
    const rebound = `print(f"first passed on day {run.t[np.argmax(run['V'] > marker)]:.3g}")\n`;
    return `import numpy as np

from hivcourse.widgets import ReboundExplorer

L, marker = ${L}, ${marker}
patient = ReboundExplorer.patient.replace(L=L, m=${m})
settled = patient.simulate(times=[${settling}], treatment=(${efficacy},)).final
run = patient.replace(**settled).replace(L=L).simulate(times=np.linspace(0, ${days}, 100_001))
print(f"marker of rebound: {marker} copies/ml")
${day === null ? "" : rebound}print(f"highest load: {run['V'].max():.3g}")
patient.plot(run, names="V")`;
  },
};
