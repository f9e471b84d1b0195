// Written by hivcourse/widgets/_javascript.py when a script is linked, from the explorer's class.

export const SPEC: {
  kind: string;
  title: string;
  /** True if hivlib's equations are no longer the paper's, so that formulas.js is empty. */
  edited: boolean;
  controls: Record<string, Control>;
  groups: Record<string, string[]>;
  presets: [label: string, values: Values][];
  paper: { rates: Record<string, number>; initial: number[] };
  meanings: Record<string, string>;
  units: Record<string, string>;
};
