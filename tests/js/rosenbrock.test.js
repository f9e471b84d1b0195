import assert from "node:assert/strict";
import { test } from "node:test";
import { integrate, rosenbrock } from "../../hivcourse/widgets/js/rosenbrock.js";
import { near } from "./near.js";

/** y' = -rate (y - sin t) + cos t, which is solved by sin t and is stiff if the rate is large. */
const chase = (rate) => ({
  slopes: (t, [y]) => [-rate * (y - Math.sin(t)) + Math.cos(t)],
  jacobian: () => [-rate],
  drift: (t) => [rate * Math.cos(t) - Math.sin(t)],
});
const SPRING = { slopes: (_, [x, v]) => [v, -x], jacobian: () => [0, 1, -1, 0] };

test("the method has order 4, on an equation that depends on time", () => {
  function error(steps) {
    const system = chase(1);
    let y = [0];
    for (let n = 0; n < steps; n++) {
      y = rosenbrock(system, n / steps, y, system.slopes(n / steps, y), 1 / steps).point;
    }
    return Math.abs(y[0] - Math.sin(1));
  }
  near(Math.log2(error(20) / error(40)), 4, 0.2);
});

test("a spring comes back to its start, exactly at the end of the run", () => {
  const path = integrate(SPRING, [1, 0], 2 * Math.PI, 1);
  assert.equal(path.t.at(-1), 2 * Math.PI);
  near(path.y.at(-1), [1, 0], 1e-5);
});

test("stiffness costs few steps", () => {
  const path = integrate(chase(1e9), [0], 10, 1);
  near(path.y.at(-1), Math.sin(10), 1e-5);
  assert.ok(path.complete && path.work < 1000);
});

test("a run that is too long, or that meets NaN, stops and says so", () => {
  assert.equal(integrate(SPRING, [1, 0], 1e6, 1).complete, false);
  const broken = { slopes: (t) => [t > 1 ? NaN : 1], jacobian: () => [0] };
  assert.equal(integrate(broken, [0], 2, 1).complete, false);
});
