import { test } from "node:test";
import { minimise } from "../../hivcourse/widgets/js/simplex.js";
import { near } from "./near.js";

test("it follows Rosenbrock's valley to (1, 1)", () => {
  const valley = ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  near(minimise(valley, [-1.2, 1]).point, [1, 1], 1e-4);
});

test("it works in one dimension", () => {
  near(minimise(([x]) => Math.exp(x) - 2 * x, [5]).point, [Math.LN2], 1e-4);
});

test("it stops where a slope levels out, as it does when a rate tends to zero", () => {
  near(minimise(([x]) => Math.exp(x), [0]).value, 0, 1e-9);
});
