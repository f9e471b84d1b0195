// The standard normal distribution function, as a logarithm, so that a far tail keeps its digits.

const TAIL = 3; // beyond this the series loses digits, and the continued fraction is quick
const TERMS = 40; // of either, which gives 12 digits where they meet

/** The logarithm of the probability of a standard normal value below x.
 * @param {number} x @returns {number} */
export function logNormalBelow(x) {
  if (x > TAIL) return Math.log1p(-Math.exp(logNormalBelow(-x)));
  const logDensity = -(x * x + Math.log(2 * Math.PI)) / 2;
  if (x < -TAIL) {
    // Laplace's continued fraction: the density over the probability is y + 1/(y + 2/(y + ...)).
    let ratio = -x;
    for (let n = TERMS; n > 0; n--) ratio = -x + n / ratio;
    return logDensity - Math.log(ratio);
  }
  // The probability is 1/2, and the density times x + x³/3 + x⁵/(3·5) + ...
  let series = 0;
  for (let n = TERMS; n >= 0; n--) series = x + (series * x * x) / (2 * n + 3);
  return Math.log(0.5 + Math.exp(logDensity) * series);
}
