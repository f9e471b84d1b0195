// Read a formula as it is written on paper: 2xv, mu (d + sigma), e^(-at). Nothing typed is run.
//
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/") signed | power }
//   signed  = ("+" | "-") signed | power
//   power   = atom [ "^" signed ]
//   atom    = number [ "%" ] | symbol | constant | function atom | "(" sum ")"
//
// Where people read the same text in two ways, as with 1/2n and e^-at, the parser asks.

import { plain, Question, tokenise } from "./tokens.js";

/** @import { Tree } from "./types.js" */

const LONGEST = 500; // characters: several times the longest answer in the bank
const DEEPEST = 30; // brackets, signs and powers within one another: far short of the stack's limit
/** @type {Record<string, string>} */
const CLOSING = { "(": ")", "[": "]", "{": "}" };
// The left side of "R0 = ...", "v(t)/v0 = ..." or "dλ1/dt = ...", which only names the answer.
const NAMING = /^(\p{L}[\p{L}\d_(){}/']*\*?)?\s*[=≈]\s*/u;

/** @param {Tree} tree @returns {boolean} */
const isNumber = (tree) =>
  tree.kind === "number" || (tree.kind === "negative" && isNumber(tree.of));

class Parser {
  /** @param {string} text @param {Record<string, string>} spellings */
  constructor(text, spellings) {
    this.text = text;
    this.tokens = tokenise(text, spellings);
    this.place = 0;
    this.depth = 0;
  }

  get next() {
    return this.tokens[this.place];
  }

  /** Whether the next token is one of these marks. @param {string} marks */
  sees(marks) {
    return this.next.kind === "mark" && marks.includes(this.next.value);
  }

  /** Whether a factor follows with no sign of multiplication. */
  seesFactor() {
    return this.sees("([{") || ["symbol", "constant", "function"].includes(this.next.kind);
  }

  take() {
    return this.tokens[this.place++];
  }

  /** The text from the token at `place` to the last one taken. @param {number} place */
  since(place) {
    return this.text.slice(this.tokens[place].start, this.tokens[this.place - 1].end);
  }

  unexpected() {
    const { kind, start, end } = this.next;
    if (kind === "end") return new Question("Is something missing at the end?");
    if (this.sees(")]}")) return new Question("Is something missing before a closing bracket?");
    const missing = kind === "number" ? "a sign, such as * or ^," : "something";
    return new Question(`Is ${missing} missing before “${this.text.slice(start, end)}”?`);
  }

  /** @param {() => Tree} read */
  nested(read) {
    if (++this.depth > DEEPEST) throw new Question(`That is nested more than ${DEEPEST} deep.`);
    const tree = read();
    this.depth--;
    return tree;
  }

  /** @returns {Tree} */
  sum() {
    let left = this.product();
    while (this.sees("+-")) {
      const kind = this.take().value === "+" ? "+" : "-";
      left = { kind, left, right: this.product() };
    }
    return left;
  }

  /** @returns {Tree} */
  product() {
    let left = this.signed();
    while (this.sees("*/") || this.seesFactor()) {
      const kind = this.sees("*/") && this.take().value === "/" ? "/" : "*";
      left = { kind, left, right: kind === "/" ? this.divisor() : this.signed() };
    }
    return left;
  }

  divisor() {
    const first = this.place;
    const tree = this.signed();
    if (!this.seesFactor()) return tree;
    const [below, second] = [this.since(first), this.place];
    while (this.seesFactor()) this.power();
    const rest = this.since(second);
    throw new Question(
      `Is “${rest}” below the line? If so, write /(${this.since(first)}). ` +
        `If not, write /${below} * ${rest}.`,
    );
  }

  /** @returns {Tree} */
  signed() {
    if (!this.sees("+-")) return this.power();
    const sign = this.take().value;
    const of = this.nested(() => this.signed());
    return sign === "-" ? { kind: "negative", of } : of;
  }

  /** @returns {Tree} */
  power() {
    const first = this.place;
    const left = this.atom();
    if (!this.sees("^")) return left;
    this.take();
    const bracketed = this.sees("([{");
    const right = this.nested(() => this.signed());
    // Nobody misreads x^2y or n^2/12. But e^2t, e^-a*t and x^1/2 may each mean a longer exponent.
    const isFraction = /\^\s*-?1$/.test(this.since(first)) && this.sees("/");
    const isPlain = isNumber(right) && left.kind !== "constant" && !isFraction;
    if (!bracketed && !isPlain && (this.sees("*/") || this.seesFactor())) {
      throw new Question(
        `Does the exponent end with “${this.since(first)}”? Please put all of it in brackets.`,
      );
    }
    return { kind: "^", left, right };
  }

  /** @returns {Tree} */
  atom() {
    if (this.sees("([{")) return this.nested(() => this.brackets());
    if (this.next.kind === "mark" || this.next.kind === "end") throw this.unexpected();
    const { kind, value } = this.take();
    if (kind === "number") return this.number(value);
    if (kind === "function") return { kind: "call", name: value, of: this.argument(value) };
    if (kind === "symbol") return { kind, name: value };
    if (value === "e" && this.sees("(")) {
      throw new Question("Do you mean e^(…) or e * (…)? Please add the sign.");
    }
    return { kind: "constant", name: value };
  }

  /** @param {string} text @returns {Tree} */
  number(text) {
    if (!this.sees("%")) return { kind: "number", text };
    this.take();
    return { kind: "/", left: { kind: "number", text }, right: { kind: "number", text: "100" } };
  }

  /** Brackets may be left out only where nothing more could belong. @param {string} name */
  argument(name) {
    if (this.sees("([{")) return this.atom();
    const isSingle = ["number", "symbol", "constant"].includes(this.next.kind);
    const tree = isSingle ? this.atom() : null;
    if (tree && (this.next.kind === "end" || this.sees(")]}"))) return tree;
    throw new Question(`What does ${name} act on? Please write it as ${name}(…).`);
  }

  brackets() {
    const opening = this.take().value;
    const tree = this.sum();
    if (this.next.kind === "number" || this.sees("%")) throw this.unexpected();
    if (!this.sees(CLOSING[opening])) throw new Question(`Where is “${opening}” closed?`);
    this.take();
    return tree;
  }
}

/**
 * Return the formula in `typed`, or throw a Question.
 * @param {string} typed
 * @param {Record<string, string>} spellings each way to write a symbol, with the bank's name for it
 */
export function parse(typed, spellings) {
  if (typed.length > LONGEST) throw new Question(`That is longer than ${LONGEST} characters.`);
  const text = plain(typed).replace(NAMING, "");
  if (!text) throw new Question("There is no answer to check.");
  if (text.includes("=")) throw new Question("Which side is the answer? Please give that alone.");
  const parser = new Parser(text, spellings);
  const tree = parser.sum();
  if (parser.sees(")]}")) throw new Question(`Where is “${parser.next.value}” opened?`);
  if (parser.next.kind !== "end") throw parser.unexpected();
  return tree;
}
