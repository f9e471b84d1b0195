// The phase plane of Chapter 10: an orbit, and the level sets of the Lyapunov function L.

import { legend, write } from "./chart.js";
import { DERIVED } from "./derived.js";
import { integrate } from "./rosenbrock.js";
import { last, linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */
/** @typedef {ReturnType<typeof follow>} Orbit */

const [WIDTH, HEIGHT, HORIZON] = ["X0", "Y0", "tau"].map((name) => SPEC.controls[name].span[1]);
const LONGEST_STEP = 0.05; // short enough for straight lines between steps to look like a curve
const [FLOOR, CEILING] = [1e-5, 100]; // of the axis for L, and far above its rounding errors
const LEVEL_GAP = 0.2; // in Y, between level sets where they pass over the equilibrium
const LEVELS = 12; // enough to reach the top of the plane
const CORNERS = 96; // of the polygon that stands for a level set
const LEAST_RISE = 0.01; // a rise of L by a smaller share is lost in the width of its line
const HALVINGS = 20; // bisection to a millionth of the bracket, which is less than a pixel

/** @param {number} S @param {number} target */
const volterra = (S, target) => (target ? S - target - target * Math.log(S / target) : S);

/** The population, above or below its target, at which Volterra's function has some value.
 * @param {number} value @param {number} target @param {boolean} above */
function inverseVolterra(value, target, above) {
  let near = target;
  let far = above ? 2 * (target + value) : 0; // the function exceeds the value at both
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (near + far) / 2;
    if (volterra(middle, target) < value) near = middle;
    else far = middle;
  }
  return near;
}

/** The equilibrium that attracts: E1 if it exists, and otherwise Ef. @param {Values} values */
function centre({ R0 }) {
  const X = Math.min(1, 1 / R0);
  return [X, 1 - X];
}

/** The Lyapunov function L. @param {Values} values @param {number} X @param {number} Y */
function height(values, X, Y) {
  const [restX, restY] = centre(values);
  return volterra(X, restX) / values.delta + volterra(Y, restY);
}

/** A level set, traced by sharing its level between the two terms of L. About Ef it is an arch.
 * @param {Values} values @param {number} level */
export function levelSet(values, level) {
  const [restX, restY] = centre(values);
  const turn = restY ? 2 * Math.PI : Math.PI;
  const angles = Array.from({ length: CORNERS + 1 }, (_, n) => (turn * n) / CORNERS);
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  return {
    X: cosines.map((cos) => inverseVolterra(values.delta * level * cos ** 2, restX, cos > 0)),
    Y: sines.map((sin) => inverseVolterra(level * sin ** 2, restY, sin > 0)),
  };
}

/** Solve one of the two systems, in logarithms so that no population can turn negative.
 * @param {Values} values @param {"plane" | "lagged"} name @param {number[]} start */
function follow(values, name, start) {
  const { R0, delta, epsilon } = values;
  /** @type {(part: string) => System["slopes"]} */
  const formula = (part) => (_, logs) =>
    DERIVED[name + part](R0, delta, epsilon, ...logs.map(Math.exp));
  const system = { slopes: formula("Rates"), jacobian: formula("Jacobian") };
  const { t, y } = integrate(system, start.map(Math.log), HORIZON, LONGEST_STEP);
  const [X, Y] = [0, 1].map((i) => y.map((logs) => Math.exp(logs[i])));
  return { t, X, Y, L: X.map((_, n) => Math.max(0, height(values, X[n], Y[n]))) };
}

/** The point of an orbit at some time. @param {Values} values @param {Orbit} orbit */
function pointAt(values, { t, ...orbit }) {
  const reached = t.findIndex((time) => time >= values.tau);
  const next = Math.max(1, reached);
  const share = (values.tau - t[next - 1]) / (t[next] - t[next - 1]);
  const [X, Y] = [orbit.X, orbit.Y].map((S) => S[next - 1] + share * (S[next] - S[next - 1]));
  return { X, Y, L: Math.max(0, height(values, X, Y)) };
}

/** The largest rise of L above an earlier value, as a fraction of that. @param {Orbit} orbit */
function largestRise({ L }) {
  let [lowest, rise] = [Infinity, 0];
  for (const value of L) {
    lowest = Math.max(FLOOR, Math.min(lowest, value));
    rise = Math.max(rise, value / lowest - 1);
  }
  return rise;
}

/** @param {Values} values */
function compute(values) {
  const { X0, Y0, R0, epsilon } = values;
  const plane = follow(values, "plane", [X0, Y0]);
  const lagged = epsilon ? follow(values, "lagged", [X0, Y0, R0 * Y0]) : undefined;
  const [restX, restY] = centre(values);
  const levels = Array.from({ length: LEVELS }, (_, n) =>
    height(values, restX, restY + (n + 1) * LEVEL_GAP),
  );
  const now = pointAt(values, plane);
  const contours = levels.map((level) => levelSet(values, level));
  return { plane, lagged, now, contours, fence: levelSet(values, now.L) };
}

/** @param {Chart} chart @param {Result} result @param {Values} values */
function drawPlane(chart, { plane, lagged, now, contours, fence }, values) {
  const [restX, restY] = centre(values);
  const [across, up] = [linearScale(0, WIDTH), linearScale(0, HEIGHT)];
  chart.begin(
    "<i>Y</i> infected cells <small>click a start</small>",
    across,
    up,
    "healthy cells X",
  );
  for (const { X, Y } of contours) chart.line(X, Y, "hiv-grey hiv-level");
  chart.line(fence.X, fence.Y, "hiv-dotted");
  if (lagged) chart.line(lagged.X, lagged.Y, "hiv-y hiv-dashed");
  chart.line(plane.X, plane.Y, "hiv-x hiv-thick");
  chart.dot(restX, restY, "", 4);
  const name = restY ? "E_{1}" : "E_{f}";
  chart.note(across.place(restX) - 0.06, up.place(restY) + 0.04, name, "hiv-halo");
  chart.handle(values.X0, values.Y0, "hiv-ring", 8);
  if (now.X <= WIDTH && now.Y <= HEIGHT) chart.dot(now.X, now.Y, "hiv-x");
  chart.end();
}

/** @param {Chart} chart @param {Result} result @param {Values} values */
function drawHeight(chart, { plane, lagged, now }, { tau }) {
  /** @param {number} L */
  const positive = (L) => Math.max(L, FLOOR / 10); // zero has no place on this axis
  const [across, up] = [linearScale(0, HORIZON), logScale(FLOOR, CEILING)];
  chart.begin("<i>L</i> Lyapunov function", across, up, "time τ");
  if (lagged) chart.line(lagged.t, lagged.L.map(positive), "hiv-y hiv-dashed");
  chart.line(plane.t, plane.L.map(positive), "hiv-x hiv-thick");
  chart.rule(tau);
  if (now.L >= FLOOR) chart.dot(tau, now.L, "hiv-x");
  chart.end();
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const [plane, history] = [shell.chart(), shell.chart()];
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    plane.onDrag((X0, Y0) => shell.drag({ X0, Y0, tau: 0 }));
    history.onDrag((tau) => shell.drag({ tau }));
    return (result, values) => {
      drawPlane(plane, result, values);
      drawHeight(history, result, values);
      const lines = legend([
        ["hiv-x hiv-thick", "orbit"],
        ["hiv-grey hiv-thin", "level sets"],
        ["hiv-dotted", "level at time τ"],
        ["hiv-y hiv-dashed", "with lag", Boolean(result.lagged)],
      ]);
      write(key, lines);
    };
  },

  describe({ plane, lagged }, values) {
    const [restX, restY] = centre(values);
    const rest = `${restY ? "E_{1}" : "E_{f}"} = (${format(restX, 2)}, ${format(restY, 2)})`;
    const [from, to] = [plane.L[0], last(plane.L)].map((L) =>
      L < FLOOR ? `below ${format(FLOOR)}` : format(L, 2),
    );
    const change = plane.L[0] < FLOOR ? `stays ${to} until` : `goes from ${from} to ${to} by`;
    const fall = `<i>L</i> ${change} τ = ${HORIZON}`;
    const outcome = `The orbit tends to ${rest}, and ${fall}.`;
    if (!lagged) return outcome;
    const rise = largestRise(lagged);
    if (rise < LEAST_RISE) return `${outcome} With the lag, no rise of <i>L</i> is seen.`;
    return `${outcome} With the lag, <i>L</i> rises on the way, by up to ${format(100 * rise, 2)} %.`;
  },

  python: ({ X0, Y0, R0, delta, epsilon }) => `import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import kl_div

from hivlib import Parameters, derivatives, simulate

R0, r_x, epsilon, X0, Y0 = ${[R0, delta, epsilon, X0, Y0].join(", ")}
# With these rates, time is tau and the populations x, y and v are X, r_x Y and V.
params = Parameters(lam=r_x, d=r_x, beta=r_x, a=1)
rest = min(1, 1 / R0)


def plane(tau, S):
    dx, dy, *_ = derivatives(params, [S[0], r_x * S[1], R0 * S[1], 0, 0])
    return dx, dy / r_x


def lyapunov(X, Y):
    return kl_div(rest, X) / r_x + kl_div(1 - rest, Y)  # kl_div is Volterra's function


orbit = solve_ivp(plane, (0, ${HORIZON}), [X0, Y0], rtol=1e-9, atol=0)
L = lyapunov(*orbit.y)
print(f"the orbit tends to ({rest:.2g}, {1 - rest:.2g})")
print(f"L goes from {L[0]:.2g} to {L[-1]:.2g} by tau = ${HORIZON}")
if epsilon:
    slow = params.replace(mu=1 / epsilon, N=R0 / (r_x * epsilon))
    lagged = simulate(slow, [X0, r_x * Y0, R0 * Y0, 0, 0], times=np.linspace(0, ${HORIZON}, 30_001))
    L = lyapunov(lagged.x, lagged.y / r_x).clip(${FLOOR})  # the foot of the chart
    rise = (L / np.minimum.accumulate(L)).max() - 1
    print(f"with the lag, L rises by up to {100 * rise:.2g} %")`,
};
