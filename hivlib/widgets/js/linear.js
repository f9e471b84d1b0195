// Gaussian elimination with partial pivoting, for a 5 by 5 matrix stored row by row.

/** Overwrite the matrix with its LU factors; return the row exchanges. */
export function factorise(m) {
  const pivots = [0, 1, 2, 3, 4];
  for (let k = 0; k < 4; k++) {
    let best = k;
    for (let i = k + 1; i < 5; i++) {
      if (Math.abs(m[5 * i + k]) > Math.abs(m[5 * best + k])) best = i;
    }
    pivots[k] = best;
    for (let j = k; j < 5 && best !== k; j++) {
      const held = m[5 * k + j];
      m[5 * k + j] = m[5 * best + j];
      m[5 * best + j] = held;
    }
    for (let i = k + 1; i < 5; i++) {
      m[5 * i + k] /= m[6 * k];
      for (let j = k + 1; j < 5; j++) m[5 * i + j] -= m[5 * i + k] * m[5 * k + j];
    }
  }
  return pivots;
}

/** Overwrite the right-hand side b with the solution. */
export function substitute(m, pivots, b) {
  for (let k = 0; k < 4; k++) {
    const held = b[pivots[k]];
    b[pivots[k]] = b[k];
    b[k] = held;
    for (let i = k + 1; i < 5; i++) b[i] -= m[5 * i + k] * held;
  }
  for (let i = 4; i >= 0; i--) {
    for (let j = i + 1; j < 5; j++) b[i] -= m[5 * i + j] * b[j];
    b[i] /= m[6 * i];
  }
}
