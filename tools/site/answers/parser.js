// Read a formula as it is written on paper: 2xv, mu (d + sigma), e^(-at). Nothing typed is run.
//
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/") signed | power }
//   signed  = ("+" | "-") signed | power
//   power   = atom [ "^" signed ]
//   atom    = number [ "%" ] | symbol | constant | function argument | "(" sum ")"
//
// A divisor, an exponent or an argument with no brackets may reach further than this grammar says,
// as in 1/2n, e^-at and ln 2t. The parser gives a reading for each place at which it could end.

import { bare } from "./naming.js";
import { everyReading, settled } from "./readings.js";
import { plain, Question, tokenise } from "./tokens.js";

/** @import { Choose, Field, Tree } from "./types.js" */

const LONGEST = 500; // characters: several times the longest answer in the bank
const DEEPEST = 30; // brackets, signs and powers within one another: far short of the stack's limit
/** @type {Record<string, string>} */
const CLOSING = { "(": ")", "[": "]", "{": "}" };

/** @param {Tree} tree @returns {boolean} */
const isNumber = (tree) =>
  tree.kind === "number" || (tree.kind === "negative" && isNumber(tree.of));

class Parser {
  /** @param {string} text @param {Record<string, string>} spellings @param {Choose} choose */
  constructor(text, spellings, choose) {
    this.choose = choose;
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
      left = { kind, left, right: kind === "/" ? this.reach(this.signed(), "*") : this.signed() };
    }
    return left;
  }

  /**
   * Extend a divisor, an exponent or an argument over the factors that it may be meant to include.
   * @param {Tree} first its first factor
   * @param {string} signs those that it may pass, in a strained reading
   * @param {boolean} isComplete whether nobody would expect more of it, as of the 2 in x^2y
   */
  reach(first, signs, isComplete = false) {
    let left = first;
    while (this.sees(signs) || this.seesFactor()) {
      let goesOn;
      if (isComplete || this.sees(signs)) goesOn = this.choose(false, true, "strained");
      else if (this.next.kind === "function") goesOn = this.choose(false, true, "natural");
      else goesOn = this.choose(true, false, "natural");
      if (!goesOn) break;
      const kind = this.sees(signs) && this.take().value === "/" ? "/" : "*";
      left = { kind, left, right: this.signed() };
    }
    return left;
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
    const left = this.atom();
    if (!this.sees("^")) return left;
    this.take();
    const bracketed = this.sees("([{");
    const right = this.nested(() => {
      const first = this.signed();
      if (bracketed) return first;
      if (left.kind !== "constant") return this.reach(first, "*/", isNumber(first));
      const term = this.reach(first, "*/");
      if (!this.sees("+-") || !this.choose(false, true, "strained")) return term;
      const kind = this.take().value === "+" ? "+" : "-"; // e^1-t may mean e^(1-t)
      return { kind, left: term, right: this.signed() };
    });
    return { kind: "^", left, right };
  }

  /** @returns {Tree} */
  atom() {
    if (this.sees("([{")) return this.nested(() => this.brackets());
    if (this.next.kind === "mark" || this.next.kind === "end") throw this.unexpected();
    const { kind, value } = this.take();
    if (kind === "number") return this.number(value);
    if (kind === "function") return this.nested(() => this.call(value));
    if (kind === "symbol") return { kind, name: value };
    return { kind: "constant", name: value };
  }

  /** @param {string} text @returns {Tree} */
  number(text) {
    if (!this.sees("%")) return { kind: "number", text };
    this.take();
    return { kind: "/", left: { kind: "number", text }, right: { kind: "number", text: "100" } };
  }

  /** @param {string} name @returns {Tree} */
  call(name) {
    if (name === "frac") return { kind: "/", left: this.atom(), right: this.atom() }; // from TeX
    if (this.sees("([{")) return { kind: "call", name, of: this.atom() };
    if (this.sees("+-") || this.seesFactor() || this.next.kind === "number") {
      return { kind: "call", name, of: this.reach(this.signed(), "*/") };
    }
    throw new Question(`What does ${name} act on? Please write it as ${name}(…).`);
  }

  whole() {
    const tree = this.sum();
    if (this.sees(")]}")) throw new Question(`Where is “${this.next.value}” opened?`);
    if (this.next.kind !== "end") throw this.unexpected();
    return tree;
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

/** Return the readings of what is typed in a field, or throw a Question.
 * @param {string} typed @param {Field} field */
export function parse(typed, field) {
  if (typed.length > LONGEST) throw new Question(`That is longer than ${LONGEST} characters.`);
  const text = bare(plain(typed), field);
  if (!text) throw new Question("There is no answer to check.");
  return everyReading((choose) => {
    const clear = settled(text, choose, field.threeDecimals);
    return new Parser(clear, field.spellings, choose).whole();
  });
}
