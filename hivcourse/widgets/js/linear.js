// Gaussian elimination with partial pivoting, for an n by n matrix stored row by row.

/** Overwrite the matrix with its LU factors; return the row exchanges.
 * @param {number[]} m @param {number} n */
export function factorise(m, n) {
  const pivots = [];
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(m[n * i + k]) > Math.abs(m[n * best + k])) best = i;
    }
    pivots.push(best);
    for (let j = k; j < n && best !== k; j++) {
      const held = m[n * k + j];
      m[n * k + j] = m[n * best + j];
      m[n * best + j] = held;
    }
    for (let i = k + 1; i < n; i++) {
      m[n * i + k] /= m[n * k + k];
      for (let j = k + 1; j < n; j++) m[n * i + j] -= m[n * i + k] * m[n * k + j];
    }
  }
  return pivots;
}

/** Overwrite the right-hand side b with the solution.
 * @param {number[]} m @param {number[]} pivots @param {number[]} b */
export function substitute(m, pivots, b) {
  const n = b.length;
  for (let k = 0; k < n; k++) {
    const held = b[pivots[k]];
    b[pivots[k]] = b[k];
    b[k] = held;
    for (let i = k + 1; i < n; i++) b[i] -= m[n * i + k] * held;
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) b[i] -= m[n * i + j] * b[j];
    b[i] /= m[n * i + i];
  }
}
