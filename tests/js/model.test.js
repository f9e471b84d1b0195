import assert from "node:assert/strict";
import { test } from "node:test";
import { simulate } from "../../hivcourse/widgets/js/integrator.js";
import { bands, equilibria, regime, thresholds } from "../../hivcourse/widgets/js/regimes.js";
import { SPEC } from "../../hivcourse/widgets/js/spec.js";
import { near } from "./near.js";

const { rates } = SPEC.paper;
const untreated = (start) =>
  simulate(
    rates,
    start,
    [0, 50],
    [
      [0, 0],
      [0, 0],
    ],
  );

test("with no infection, healthy cells and their integral follow the closed form", () => {
  const run = untreated([0, 0, 0, 0, 0]);
  const [level, gone] = [rates.lam / rates.d, 1 - Math.exp(-50 * rates.d)];
  near(
    run.states.map((row) => row.at(-1)),
    [level * gone, 0, 0, 0, 0],
    1e-5,
  );
  near(run.totals[0], level * (50 - gone / rates.d), 1e-3);
});

test("a run that starts at an equilibrium stays there", () => {
  assert.equal(Object.keys(equilibria(rates)).length, 5);
  for (const point of Object.values(equilibria(rates))) {
    near(
      untreated(point).states.map((row) => row.at(-1)),
      point,
      1e-6,
    );
  }
});

test("the infection is cleared from the efficacy 1 - 1/R0 on", () => {
  const [cleared] = bands((u1) => regime({ ...rates, u1 }), 10, 1e-9).slice(-1);
  assert.equal(cleared.name, "Ef");
  near(cleared.from, 1 - 1 / thresholds(rates)[0], 1e-8);
});
