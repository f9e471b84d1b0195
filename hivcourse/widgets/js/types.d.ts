// The types that the modules share. They are global, so that a JSDoc comment can name them.

/** The values of an explorer's controls, by name. The model's rates are among them. */
type Values = Record<string, any>;
type Numbers = ArrayLike<number> & Iterable<number>;
type Chart = import("./chart.js").Chart;
type Shell = import("./shell.js").Shell;

interface Scale {
  kind: string;
  low: number;
  high: number;
  /** From a value to a fraction of the scale's length. */
  place(value: number): number;
  value(fraction: number): number;
  ticks(most: number): number[];
  /** The same kind of scale between other ends. */
  over(low: number, high: number): Scale;
}

/** A control, as hivcourse/widgets/_controls.py describes it. Each type has only the parts it needs. */
interface Control {
  type: string;
  default: any;
  symbol: string;
  label: string;
  unit: string;
  span: [number, number];
  limits: [number, number];
  step?: number;
  discrete?: boolean;
  zero?: boolean;
  days: number[];
  options: Record<string, string>;
}

/** What an explorer's own module exports as `explorer`. */
interface Explorer<Result = any> {
  /** The numbers, with no drawing. */
  compute(values: Values, shell: Shell): Result;
  /** Make the charts, and return the function that draws on them. */
  build(figures: HTMLElement, shell: Shell): (result: Result, values: Values) => void;
  /** The outcome as a sentence. */
  describe(result: Result, values: Values): string;
  /** Code that prints every number of that sentence, in the same order. */
  python(values: Values, result: Result): string;
  /** True if no axis ever changes, so that there is nothing to fit. */
  fixedAxes?: boolean;
  /** What a link means by not naming a control that is newer than some links, whatever the start. */
  impliedByLinks?: Values;
}

/** Where an explorer runs: a page or a notebook. */
interface Host {
  start: Values;
  solutions: any;
  values?: Values;
  /** True on a page that holds nothing else. */
  alone?: boolean;
  onChange?(changes: Values): void;
  link?(): string;
}

/** Equations y' = f(t, y). The Jacobian is stored row by row. */
interface System {
  slopes(t: number, y: number[]): number[];
  jacobian(t: number, y: number[]): number[];
  /** The derivative of f in t, if f depends on t. */
  drift?(t: number, y: number[], slopes: number[]): number[];
}

/** A solution of the model: see `simulate` in integrator.js. */
interface Run {
  t: number[];
  states: number[][];
  totals: number[];
  complete: boolean;
}

/** A formula of the model, written by hivcourse/widgets/_javascript.py. */
type Formula = (rates: Values, values: number[], u1?: number, u2?: number) => number[];
