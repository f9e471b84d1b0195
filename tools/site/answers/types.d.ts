/** A formula as it was understood. A decimal's `text` has a point, or a power of ten. */
export type Tree =
  | { kind: "number"; text: string }
  | { kind: "symbol"; name: string }
  | { kind: "constant"; name: string }
  | { kind: "call"; name: string; of: Tree }
  | { kind: "negative"; of: Tree }
  | { kind: "+" | "-" | "*" | "/" | "^"; left: Tree; right: Tree };

export interface Token {
  kind: "number" | "symbol" | "constant" | "function" | "mark" | "end";
  /** What it means: a symbol's name in the bank, or "^" for "**". */
  value: string;
  /** Its place in the text. */
  start: number;
  end: number;
}

/** A value for each symbol. */
export type Point = Record<string, number>;

export interface Verdict {
  verdict: "right" | "wrong" | "unreadable";
  message: string;
  /** The place of the value that could not be read. */
  field?: number;
}

/** The true answer and then the known mistakes, with what is said of each. */
type Known<Values> = (Verdict & { values: Values })[];

interface Hints {
  /** For an answer that is not known, and for one that is only rounded too much. */
  otherwise: string;
  close: string;
}

export interface Numbers extends Hints {
  kind: "numbers";
  /** The least and the greatest number that count as each value. */
  known: Known<number[][]>;
  tooShort: number[][];
}

export interface Words extends Hints {
  kind: "words";
  known: Known<string[]>;
}

export interface Formulas extends Hints {
  kind: "expression";
  /** Each formula's values at the points. */
  known: Known<number[][]>;
  points: Point[];
  spellings: Record<string, string>;
  /** Each symbol in TeX. */
  tex: Record<string, string>;
  tolerances: { rounding: number; arithmetic: number; mostSlack: number; oneFigureFewer: number };
}

export type Exercise = Numbers | Words | Formulas;
