// An axis that does not move in silence. One that followed its curve would hide the very change
// that a slider makes, so a held axis only ever grows, and any change of an axis is marked.

/** @type {(a: Scale, b: Scale) => boolean} */
const isSame = (a, b) => a.kind === b.kind && a.low === b.low && a.high === b.high;

export class Axis {
  /** @param {Scale} scale */
  constructor(scale) {
    this.scale = scale; // as it is drawn
    this.fitted = scale; // as it was when it last fitted its curves
    this.wanted = scale; // as it would be if it fitted them now
    this.changed = false;
  }

  /** Whether it is held wider than its curves need, or has grown since it was fitted. */
  get loose() {
    return !isSame(this.scale, this.wanted) || !isSame(this.scale, this.fitted);
  }

  /** Take in `wanted`: by growing if `held`, or else by becoming it.
   * @param {Scale} wanted @param {boolean} held */
  update(wanted, held) {
    const before = this.scale;
    if (held && wanted.kind === before.kind) {
      const [low, high] = [Math.min(before.low, wanted.low), Math.max(before.high, wanted.high)];
      this.scale = wanted.over(low, high);
    } else {
      this.scale = wanted;
      this.fitted = wanted;
    }
    this.wanted = wanted;
    this.changed ||= !isSame(before, this.scale);
  }
}
