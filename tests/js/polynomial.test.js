import assert from "node:assert/strict";
import { test } from "node:test";
import { isStable, roots } from "../../hivcourse/widgets/js/polynomial.js";
import { near } from "./near.js";

test("real roots of very different sizes are found, rightmost first", () => {
  // (s + 0.001)(s + 1)(s + 1000)
  near(
    roots([1, 1001.001, 1001.001, 1]),
    [
      [-0.001, 0],
      [-1, 0],
      [-1000, 0],
    ],
    1e-9,
  );
});

test("a complex pair is found", () => {
  // (s² - 2s + 5)(s + 3)
  const found = roots([1, 1, -1, 15]).map(([re, im]) => [re, Math.abs(im)]);
  near(
    found,
    [
      [1, 2],
      [1, 2],
      [-3, 0],
    ],
    1e-9,
  );
});

test("Routh's test changes its verdict at the Hopf point of s³ + 2s² + 3s + c", () => {
  const verdicts = [-1, 0, 5.99, 6, 6.01].map((c) => isStable([1, 2, 3, c]));
  assert.deepEqual(verdicts, [false, false, true, false, false]);
});
