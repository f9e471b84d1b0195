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

/** Take one of two ways to read a text. `how` describes the second. */
export type Choose = <Way>(likelier: Way, other: Way, how: "natural" | "strained") => Way;

export interface Reading {
  tree: Tree;
  strained: boolean;
}

/** What may be typed in a field. */
export interface Field {
  label: string;
  /** Each way to write a symbol, with the bank's name for it. */
  spellings: Record<string, string>;
  /** The places of the earlier fields that a formula may use, by name. */
  earlier: Record<string, number>;
  /** A pattern for the names that the value may be given. */
  names: string;
  /** "<" for an upper bound, ">" for a lower one, or else "". */
  bound: string;
  /** A pattern for the value's unit, or "". */
  unit: string;
  threeDecimals: boolean;
}

export type Mark = "right" | "close" | "wrong" | "unreadable";

export interface Verdict {
  verdict: "right" | "wrong" | "unreadable";
  message: string;
  /** One for each field. */
  marks: Mark[];
  /** For each field that is right in another reading than its likeliest, that reading in TeX. */
  reread: (string | null)[];
}

interface Entry<Values> {
  labels: string[];
  /** The true answer and then the known mistakes, with what is said of each. */
  known: { values: Values; message: string }[];
  /** What is said of any other answer, by the way in which it misses. */
  remarks: Record<string, string>;
}

/** A value is the least and the greatest number that count as it. */
export interface Numbers extends Entry<number[][]> {
  kind: "numbers";
  fields: Field[];
  misses: Record<string, number[][]>[];
}

export interface Words extends Entry<string[]> {
  kind: "words";
}

/** A value is a formula's values at the points. */
export interface Formulas extends Entry<number[][]> {
  kind: "expression";
  fields: Field[];
  points: Point[];
  /** Each symbol in TeX. */
  tex: Record<string, string>;
  tolerances: { rounding: number; arithmetic: number; mostSlack: number; oneFigureFewer: number };
}

export type Exercise = Numbers | Words | Formulas;
