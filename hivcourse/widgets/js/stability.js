// A map of the regimes with a point to drag, the eigenvalues there, and the response to a nudge.

import { characteristic } from "./formulas.js";
import { shortfall, simulate } from "./integrator.js";
import { isStable, roots } from "./polynomial.js";
import { paramsLine } from "./python.js";
import { bands, describeRegime, equilibrium, REGIMES, regime } from "./regimes.js";
import { extent, linearScale, roundUp, stretchedScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */
/** @typedef {{x: number, y: number, width: number}} Strip */

const ROWS = 130; // of the map
const DAYS = 200;
const NEUTRAL = 1e-9; // a real part this small is zero with rounding error
const LATE = 0.75; // the share of a run after which a nudge is judged
const PLAIN = 2; // the factor by which it must have changed, for the chart to show that plainly

/** The regime; or "unstable" for an unstable E4, since each of the others is always stable.
 * @param {Values} rates */
function classify(rates) {
  const name = regime(rates);
  if (name !== "E4") return name;
  return isStable(characteristic(rates, equilibrium(rates, name))) ? name : "unstable";
}

/** For each region, its strips as an SVG path in the unit square, and a place for its label.
 * @param {Values} values @param {Scale} across @param {Scale} up */
function regimeMap(values, across, up) {
  const rates = { ...values };
  /** @type {Record<string, {path: string, strips: Strip[]}>} */
  const regions = {};
  for (let row = 0; row < ROWS; row++) {
    const y = (row + 0.5) / ROWS;
    /** @param {number} fraction */
    const inRow = (fraction) => {
      rates[values.up] = up.value(y);
      rates[values.across] = across.value(fraction);
      return classify(rates);
    };
    for (const { name, from, to } of bands(inRow, 16, 0.003)) {
      regions[name] ??= { path: "", strips: [] };
      regions[name].path +=
        `M${from.toFixed(3)} ${ROWS - row}H${to.toFixed(3)}v-1H${from.toFixed(3)}Z`;
      regions[name].strips.push({ x: (from + to) / 2, y, width: to - from });
    }
  }
  return regions;
}

/** The strip that halves a region's area. @param {Strip[]} strips */
function middleStrip(strips) {
  let remaining = strips.reduce((sum, strip) => sum + strip.width, 0) / 2;
  const middle = strips.findIndex((strip) => {
    remaining -= strip.width;
    return remaining <= 0;
  });
  return strips[middle];
}

/** @param {string} name */
function axisTitle(name) {
  const { symbol, label, unit } = SPEC.controls[name];
  return [`<i>${symbol}</i> ${label} <small>${unit}</small>`, `${symbol}, ${label} (${unit})`];
}

/** @param {Chart} chart @param {Result} result @param {Values} values */
function drawMap(chart, { regions, across, up }, values) {
  const { symbol, unit } = SPEC.controls[values.across];
  const xLabel = chart.width > 380 ? axisTitle(values.across)[1] : `${symbol} (${unit})`;
  chart.begin(axisTitle(values.up)[0], across, up, xLabel, { hold: "" });
  const stretch = `transform="scale(${chart.w} ${chart.h / ROWS})"`;
  for (const [name, { path, strips }] of Object.entries(regions)) {
    chart.marks.push(`<path class="hiv-fill hiv-region hiv-${name}" ${stretch} d="${path}"/>`);
    if (name === "unstable") chart.hatch(`<path ${stretch} d="${path}"/>`);
    const { x, y, width } = middleStrip(strips);
    const label = REGIMES[name]?.symbol ?? (chart.w > 320 ? "E_{4} unstable" : "unstable");
    if (width * chart.w > 8 && strips.length > 5) chart.note(x, y, label, "hiv-on-map");
  }
  chart.handle(values[values.across], values[values.up], "hiv-handle", 8);
  chart.end();
}

/** @param {Chart} chart @param {Result} result */
function drawSpectrum(chart, { eigenvalues, regime: name }) {
  /** @param {number[]} sizes @param {number} least */
  const decade = (sizes, least) => 10 ** Math.ceil(Math.log10(Math.max(least, ...sizes)));
  /** @param {number} i @param {number} sign */
  const parts = (i, sign) => eigenvalues.map((z) => sign * z[i]);
  const real = stretchedScale(-2 * decade(parts(0, -1), 10), 2 * decade(parts(0, 1), 0.1), 0.01);
  const tall = 2 * decade(parts(1, 1), 1);
  const title = `Eigenvalues at ${REGIMES[name].symbol} <small>1/day</small>`;
  chart.begin(title, real, stretchedScale(-tall, tall, 0.01), "real part (axes stretched near 0)", {
    hold: "xy",
  });
  chart.shade([0, chart.x.high], [chart.y.low, chart.y.high], "hiv-danger");
  chart.note((1 + chart.x.place(0)) / 2, 0.5, "unstable", "hiv-tick");
  chart.rule(0);
  for (const [re, im] of eigenvalues) chart.dot(re, im, re > NEUTRAL ? "hiv-v" : "hiv-accent", 6);
  chart.end();
}

/** @param {Chart} chart @param {Result} result */
function drawResponse(chart, { run, departure }) {
  const [least, most] = extent(departure, [-1]);
  const title = "<i>y</i> − equilibrium <small>in nudges</small>";
  const height = linearScale(-roundUp(-least), roundUp(1.05 * most));
  chart.begin(title, linearScale(0, DAYS), height, "time after a nudge (days)");
  chart.line([0, DAYS], [0, 0], "hiv-thin hiv-dotted");
  chart.line(run.t, departure, "hiv-y");
  chart.end();
}

/** @param {Values} values @param {Shell} shell */
function compute(values, { scales, result: previous }) {
  const name = regime(values);
  const point = equilibrium(values, name);
  // The nudge: 2 % more infected cells, or a few where there are none.
  const nudged = point.map((s, i) => (i === 1 ? 1.02 * s || 0.001 * point[0] : s));
  const untreated = [0, 0];
  const run = simulate(values, nudged, [0, DAYS], [untreated, untreated]);
  // In units of the nudge, so that one axis serves wherever the equilibrium lies.
  const departure = run.states[1].map((y) => (y - point[1]) / (nudged[1] - point[1]));
  const [across, up] = [scales[values.across], scales[values.up]];
  // Dragging the point does not change the map.
  const key = JSON.stringify([{ ...values, [values.across]: 0, [values.up]: 0 }, across, up]);
  /** @type {ReturnType<typeof regimeMap>} */
  const regions = key === previous?.key ? previous.regions : regimeMap(values, across, up);
  const eigenvalues = roots(characteristic(values, point));
  return { regime: name, point, eigenvalues, run, departure, across, up, key, regions };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(_figures, shell) {
    const [map, spectrum, response] = ["hiv-map", "", ""].map((style) => shell.chart(style));
    map.onDrag((x, y) => shell.drag({ [shell.values.up]: y, [shell.values.across]: x }));
    return (result, values) => {
      drawMap(map, result, values);
      drawSpectrum(spectrum, result);
      drawResponse(response, result);
    };
  },

  describe({ regime: name, eigenvalues: [[re, im]], run, departure }, { across, up }) {
    const real = Math.abs(re) > NEUTRAL ? re : 0;
    const rightmost = im
      ? `eigenvalues are ${format(real)} ± ${format(Math.abs(im), 4)}i`
      : `eigenvalue is ${format(real)}`;
    let verdict = "on the boundary, where eigenvalues do not decide";
    if (real < 0) verdict = `stable: a nudge ${im ? "spirals back" : "dies away"}`;
    if (real > 0) verdict = "unstable: a nudge grows into an oscillation";
    const late = extent(departure.filter((_, n) => run.t[n] > LATE * DAYS).map(Math.abs))[1];
    const unseen = (real < 0 && late > 1 / PLAIN) || (real > 0 && late < PLAIN);
    if (unseen && run.complete) verdict += ", though not plainly in the days shown";
    const advice = across === up ? "Choose two different rates for the map. " : "";
    const subject = `The regime is ${describeRegime(name)}. Its rightmost ${rightmost} per day`;
    return `${advice}${shortfall(run)}${subject}, so it is ${verdict}.`;
  },

  python: (values) => `from hivlib import Parameters, eigenvalues, equilibria, regime

${paramsLine(values)}
point = equilibria(params)[regime(params)]
rightmost = max(eigenvalues(params, point), key=lambda value: value.real)
print("the regime is", regime(params))
print(f"rightmost eigenvalue: real part {rightmost.real:.3g}, imaginary part {abs(rightmost.imag):.4g}")`,
};
