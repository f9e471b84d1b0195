// Axes. A scale has `place` (value → fraction of its length), `value` (the reverse) and `ticks`.

function scale(low, high, forward, back, ticks) {
  const start = forward(low);
  const length = forward(high) - start;
  return {
    low,
    high,
    ticks,
    place: (value) => (forward(value) - start) / length,
    value: (fraction) => back(start + fraction * length),
  };
}

const multiples = (low, high, gap) => {
  const first = Math.ceil(low / gap - 1e-9);
  const count = Math.floor(high / gap + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, i) => (first + i) * gap);
};

export function linearScale(low, high) {
  return scale(low, high, Number, Number, (most) => {
    const rough = (high - low) / most;
    const power = 10 ** Math.floor(Math.log10(rough));
    return multiples(low, high, [1, 2, 5, 10].find((n) => n * power >= rough * 0.999) * power);
  });
}

export function logScale(low, high) {
  const exp10 = (power) => 10 ** power;
  return scale(low, high, Math.log10, exp10, (most) => {
    const [from, to] = [Math.log10(low), Math.log10(high)];
    if (to - from > Math.max(1.2, most / 3.5))
      return multiples(from, to, Math.ceil((to - from) / most)).map(exp10);
    const decades = multiples(from - 1, to, 1).map(exp10);
    return decades.flatMap((d) => [d, 2 * d, 5 * d]).filter((tick) => low <= tick && tick <= high);
  });
}

/** Linear within `core` of zero and logarithmic beyond, for numbers of either sign. */
export function stretchedScale(low, high, core) {
  const forward = (value) => Math.asinh(value / core);
  const back = (place) => core * Math.sinh(place);
  return scale(low, high, forward, back, (most) => {
    const gap = Math.ceil((forward(high) - forward(low)) / Math.LN10 / (most + 1));
    const first = Math.round(Math.log10(core)) + 1;
    const sizes = multiples(0, Math.log10(Math.max(-low, high)) - first, gap);
    const ticks = sizes.flatMap((n) => [-(10 ** (first + n)), 10 ** (first + n)]);
    return [0, ...ticks.filter((tick) => low <= tick && tick <= high)];
  });
}

/** The least and the greatest number in some arrays. */
export function extent(...arrays) {
  let [least, most] = [Infinity, -Infinity];
  for (const array of arrays) {
    for (const value of array) {
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  return [least, most];
}

/** The next round number up, so that an axis holds still while its curve moves. */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12].find((n) => n * power >= value);
}

/** A scale for populations: from zero, or logarithmic over at most eight decades. */
export function populationScale(arrays, logarithmic = false) {
  const [least, most] = extent(...arrays);
  const top = most > 1e-200 ? most : 1;
  if (!logarithmic) return linearScale(0, roundUp(top * 1.02));
  const bottom = Math.max(Math.min(least / 1.1, top / 6), top / 1e8);
  return logScale(1 / roundUp(1 / bottom), roundUp(top * 1.2));
}
