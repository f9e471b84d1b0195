import assert from "node:assert/strict";
import { test } from "node:test";
import { Axis } from "../../hivcourse/widgets/js/axis.js";
import {
  extent,
  linearScale,
  logScale,
  roundUp,
  stretchedScale,
} from "../../hivcourse/widgets/js/scales.js";
import { near } from "./near.js";

test("each scale runs from 0 to 1, and has an inverse", () => {
  for (const scale of [linearScale(-2, 7), logScale(1e-3, 50), stretchedScale(-20, 3, 0.01)]) {
    near([scale.place(scale.low), scale.place(scale.high)], [0, 1]);
    near(scale.place(scale.value(0.3)), 0.3);
    assert.ok(scale.ticks(5).every((tick) => scale.low <= tick && tick <= scale.high));
  }
});

test("ticks are round numbers", () => {
  near(linearScale(0, 1).ticks(5), [0, 0.2, 0.4, 0.6, 0.8, 1]);
  near(logScale(0.1, 1000).ticks(5), [0.1, 1, 10, 100, 1000]);
  near([0.0123, 7, 9, 250].map(roundUp), [0.015, 8, 10, 250]);
});

test("an extent passes over gaps", () => {
  assert.deepEqual(extent([3, NaN], [], [-1]), [-1, 3]);
});

test("a held axis never shrinks, and says when it grows", () => {
  const axis = new Axis(linearScale(0, 10));
  axis.update(linearScale(0, 2), true);
  assert.deepEqual([axis.scale.high, axis.changed, axis.loose], [10, false, true]);
  axis.update(linearScale(0, 30), true);
  assert.deepEqual([axis.scale.high, axis.changed, axis.fitted.high], [30, true, 10]);
  axis.update(logScale(1, 5), true);
  assert.deepEqual([axis.scale.low, axis.scale.high, axis.loose], [1, 5, false]);
});
