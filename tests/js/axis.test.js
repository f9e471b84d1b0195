import assert from "node:assert/strict";
import { test } from "node:test";
import { Axis } from "../../hivcourse/widgets/js/axis.js";
import { linearScale, logScale } from "../../hivcourse/widgets/js/scales.js";

const state = ({ scale, changed, loose }) => [scale.low, scale.high, changed, loose];

test("a held axis does not shrink, and is marked when it grows", () => {
  const axis = new Axis(linearScale(0, 400));
  axis.update(linearScale(0, 100), true);
  assert.deepEqual(state(axis), [0, 400, false, true]);
  axis.update(linearScale(-5, 800), true);
  assert.deepEqual(state(axis), [-5, 800, true, true]);
});

test("an axis that is let go, or changes its kind, fits again and is marked", () => {
  for (const [wanted, held] of [
    [linearScale(1, 100), false],
    [logScale(1, 100), true],
  ]) {
    const axis = new Axis(linearScale(0, 400));
    axis.update(wanted, held);
    assert.deepEqual(state(axis), [1, 100, true, false]);
  }
});
