import { test } from "node:test";
import { logNormalBelow } from "../../hivcourse/widgets/js/normal.js";
import { near } from "./near.js";

test("half lies below zero, and 97.5 % below 1.96", () => {
  near([0, 1.959963984540054].map(logNormalBelow), [0.5, 0.975].map(Math.log));
});

test("the two tails add up to 1, on both sides of the change of method", () => {
  for (const x of [0.5, 2.999, 3, 3.001, 7]) {
    near(Math.exp(logNormalBelow(x)) + Math.exp(logNormalBelow(-x)), 1);
  }
});

test("a tail too thin for a float keeps its logarithm, which Mills's ratio gives", () => {
  near(logNormalBelow(-1000), -500000 - Math.log(1000 * Math.sqrt(2 * Math.PI)) - 1e-6, 1e-9);
});
