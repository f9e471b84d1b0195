// The five thresholds, a bifurcation diagram, and the equilibria that exist.

import { legend, populationTitle, write } from "./chart.js";
import { paramsLine } from "./python.js";
import {
  bands,
  describeRegime,
  equilibria,
  equilibrium,
  ONE,
  REGIMES,
  regime,
  thresholds,
} from "./regimes.js";
import { extent, last, linearScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { asHtml, element, format, formatBeside } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const THRESHOLDS = [
  { symbol: "R_{0}", invader: "virus", verb: "invades", host: "Ef" },
  { symbol: "R^{CTL}", invader: "CTLs", verb: "invade", host: "E1" },
  { symbol: "R^{W}", invader: "antibodies", verb: "invade", host: "E1" },
  { symbol: "R_{1}", invader: "antibodies", verb: "invade", host: "E2" },
  { symbol: "R_{2}", invader: "CTLs", verb: "invade", host: "E3" },
];

/** A bar for each threshold. One above 1 means an invasion only if there is something to invade.
 * @param {Result} result */
function thresholdBars({ numbers, found }) {
  return THRESHOLDS.map(({ symbol, invader, verb, host }, i) => {
    const [value, name] = [numbers[i], REGIMES[host].symbol];
    const invades = host in found && value > ONE;
    const attempt = invades ? `${invader} ${verb} ${name}` : `${name} resists ${invader}`;
    return {
      label: `${symbol}: ${host in found ? attempt : `no ${name} to invade`}`,
      figure: formatBeside(value, 1, 4),
      value,
      style: invades ? "hiv-accent" : "hiv-grey",
    };
  });
}

/** @param {number} from @param {number} to @param {number} count */
const spread = (from, to, count) =>
  Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);

/** Every branch along `scale`, and the stretch of it on which each is the regime.
 * @param {Values} values @param {Scale} scale @param {number} shown */
function bifurcations(values, scale, shown) {
  const moved = { ...values }; // one object, changed in place: copies would take most of a frame
  /** @param {number} fraction */
  function at(fraction) {
    moved[values.vary] = scale.value(fraction);
    return moved;
  }
  const grid = spread(0, 1, 240);
  const points = grid.map((fraction) => equilibria(at(fraction)));
  const branches = Object.keys(REGIMES).map((name) => points.map((p) => p[name]?.[shown] ?? NaN));
  const stretches = bands((fraction) => regime(at(fraction)), 60, 1e-6).map((band) => {
    const inside = spread(band.from, band.to, 40);
    const heights = inside.map((fraction) => equilibrium(at(fraction), band.name)[shown]);
    return { ...band, xs: inside.map(scale.value), heights };
  });
  return { xs: grid.map(scale.value), branches, stretches };
}

/** @param {Chart} chart @param {Result} result @param {Values} values */
function drawDiagram(chart, { diagram, scale, shown, found, regime: present }, values) {
  const { symbol, label, unit } = SPEC.controls[values.vary];
  const top = roundUp(1.4 * (extent(...diagram.stretches.map((band) => band.heights))[1] || 1));
  const height = linearScale(-0.04 * top, top);
  const title = `Equilibria of ${populationTitle(values.population)}`;
  chart.begin(title, scale, height, `${symbol}${chart.width > 380 ? `, ${label}` : ""} (${unit})`);
  for (const { name, from, to, xs } of diagram.stretches) {
    chart.shade([xs[0], last(xs)], [chart.y.low, chart.y.high], `hiv-${name} hiv-wash`);
    if ((to - from) * chart.w > 9) chart.note((from + to) / 2, 0.87, REGIMES[name].symbol);
  }
  for (const branch of diagram.branches) chart.line(diagram.xs, branch, "hiv-thin hiv-dotted");
  for (const { xs, heights } of diagram.stretches) {
    chart.line(xs, heights, `hiv-${values.population} hiv-thick`);
  }
  chart.rule(values[values.vary], "hiv-grey");
  chart.dot(values[values.vary], found[present][shown], "", 7);
  chart.end();
}

/** @param {Result} result */
function equilibriumTable({ found, regime: present }) {
  const head = [..."xyvzw"].map((name) => `<th scope="col"><i>${name}</i></th>`).join("");
  const rows = Object.entries(REGIMES).map(([name, { symbol, meaning }]) => {
    const cells = found[name]?.map((value) => `<td>${format(value)}</td>`).join("");
    const title = `<th scope="row">${asHtml(symbol)} <small>${meaning}</small></th>`;
    const style = name === present ? ` class="hiv-present hiv-${name}"` : "";
    return `<tr${style}>${title}${cells ?? '<td colspan="5">does not exist</td>'}</tr>`;
  });
  return `<table><tr><th scope="col">Equilibrium</th>${head}</tr>${rows.join("")}</table>`;
}

/** @param {Values} values @param {Shell} shell */
function compute(values, { scales }) {
  const [scale, shown] = [scales[values.vary], "xyvzw".indexOf(values.population)];
  const diagram = bifurcations(values, scale, shown);
  const numbers = thresholds(values);
  return { numbers, found: equilibria(values), regime: regime(values), diagram, scale, shown };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const [bars, diagram] = [shell.chart("hiv-bars"), shell.chart()];
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    const table = figures.appendChild(element("div", { class: "hiv-table" }));
    diagram.onDrag((x) => shell.drag({ [shell.values.vary]: x }));
    return (result, values) => {
      bars.begin("Thresholds <small>invasion succeeds above 1</small>", linearScale(-0.5, 3.5));
      bars.bars(thresholdBars(result), 1);
      bars.end();
      drawDiagram(diagram, result, values);
      const lines = [
        [`hiv-${values.population} hiv-thick`, "cannot be invaded"],
        ["hiv-thin hiv-dotted", "exists, but can be invaded"],
      ];
      write(key, legend(lines));
      write(table, equilibriumTable(result));
    };
  },

  describe({ numbers, found, regime: present }) {
    const figures = THRESHOLDS.map(
      ({ symbol }, i) => `${symbol} = ${formatBeside(numbers[i], 1, 4)}`,
    );
    const names = Object.keys(found).map((name) => REGIMES[name].symbol);
    const existing =
      names.length > 1
        ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)} exist`
        : `Only ${names[0]} exists`;
    return `${figures.join(", ")}. ${existing}; the regime is ${describeRegime(present)}.`;
  },

  python: (values) => `from hivlib import Parameters, equilibria, regime, reproduction_numbers

${paramsLine(values)}.treated(u1=${values.u1}, u2=${values.u2})
for name, threshold in reproduction_numbers(params)._asdict().items():
    print(f"{name} = {threshold:.6g}")
for name, point in equilibria(params).items():
    print(name, *(f"{value:.3g}" for value in point))
print("the regime is", regime(params))`,
};
