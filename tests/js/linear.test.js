import { test } from "node:test";
import { factorise, substitute } from "../../hivcourse/widgets/js/linear.js";
import { near } from "./near.js";

function solve(rows, side) {
  const matrix = rows.flat();
  substitute(matrix, factorise(matrix, rows.length), side);
  return side;
}

test("a tiny pivot is exchanged", () => {
  near(
    solve(
      [
        [1e-20, 1],
        [1, 1],
      ],
      [1, 2],
    ),
    [1, 1],
  );
});

test("systems of each size are solved", () => {
  for (let n = 1; n <= 8; n++) {
    const x = Array.from({ length: n }, (_, i) => i - 2);
    const rows = x.map((_, i) => x.map((_, j) => Math.sin((i + 1) * (j + 2) ** 2)));
    const side = rows.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
    near(solve(rows, side), x, 1e-10);
  }
});
