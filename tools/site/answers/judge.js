// Judge what is typed in a box, as hivcourse/exercises/_judging.py judges an answer in Python.
// Python has already worked out what counts as the true answer and as each known mistake.

import { BANK } from "./bank.js";
import { parse } from "./parser.js";
import { toTex } from "./tex.js";
import { Question } from "./tokens.js";
import { decimals, evaluate } from "./values.js";

/** @import { Formulas, Numbers, Verdict, Words } from "./types.js" */

/**
 * One value of an answer, once it has been read.
 * @typedef {{ matches: (known: any) => boolean, close: boolean }} Comparison
 * `close` says whether it would be right but for too much rounding.
 */

const SURE_FIGURES = 15; // of a float: beyond them, 3 × 10^-1 is not 0.3

/** @param {Numbers} exercise @param {string} text @param {number} field @returns {Comparison} */
function number(exercise, text, field) {
  const value = Number(evaluate(parse(text, {}), {}).toPrecision(SURE_FIGURES));
  if (!Number.isFinite(value)) throw new Question("That is not a finite real number.");
  const matches = (/** @type {number[]} */ [low, high]) => low <= value && value <= high;
  const right = matches(exercise.known[0].values[field]);
  return { matches, close: right || exercise.tooShort[field].includes(value) };
}

/** @param {Words} _exercise @param {string} text @returns {Comparison} */
function word(_exercise, text) {
  if (!text) throw new Question("There is no answer to check.");
  return { matches: (known) => known === text, close: false };
}

/** @param {Formulas} exercise @param {string} text @param {number} field @returns {Comparison} */
function formula({ spellings, points, known, tolerances }, text, field) {
  const tree = parse(text, spellings);
  const values = points.map((point) => evaluate(tree, point));
  if (!values.every(Number.isFinite)) {
    throw new Question("That formula is not a finite real number for all values of its symbols.");
  }

  const slack = values.map(() => 0); // how far the rounding of its decimals could move it
  for (const constant of new Set(decimals(tree))) {
    const nudged = (/** @type {string} */ numeral) =>
      Number(numeral) * (numeral === constant ? 1 + tolerances.rounding : 1);
    points.forEach((point, i) => {
      slack[i] += Math.abs(evaluate(tree, point, nudged) - values[i]);
    });
  }

  /** @param {number[]} wanted */
  function matches(wanted, leniency = 1) {
    const size = Math.max(...wanted.map(Math.abs));
    return wanted.every((value, i) => {
      const excused = leniency * Math.min(slack[i], tolerances.mostSlack * size);
      return Math.abs(values[i] - value) <= excused + tolerances.arithmetic * (1 + size);
    });
  }
  return { matches, close: matches(known[0].values[field], tolerances.oneFigureFewer) };
}

/** @type {Record<string, (exercise: any, text: string, field: number) => Comparison>} */
const KINDS = { numbers: number, words: word, expression: formula };

/** @param {string} name @param {string[]} texts one for each field @returns {Verdict} */
export function judge(name, texts) {
  const exercise = BANK[name];
  /** @type {Comparison[]} */
  const given = [];
  for (const [field, text] of texts.entries()) {
    try {
      given.push(KINDS[exercise.kind](exercise, text, field));
    } catch (error) {
      if (!(error instanceof Question)) throw error;
      return { verdict: "unreadable", message: error.message, field };
    }
  }
  for (const { values, verdict, message } of exercise.known) {
    if (given.every(({ matches }, field) => matches(values[field]))) return { verdict, message };
  }
  const close = given.every((comparison) => comparison.close);
  return { verdict: "wrong", message: close ? exercise.close : exercise.otherwise };
}

/**
 * What a field's text is understood to mean, in TeX. It is null if that is unclear, and "" for
 * a word or a plain number, which need no echo.
 * @param {string} name @param {string} text
 */
export function reading(name, text) {
  const exercise = BANK[name];
  if (exercise.kind === "words" || !text) return "";
  try {
    if (exercise.kind === "expression") return toTex(parse(text, exercise.spellings), exercise.tex);
    return /^\s*-?[\d.]+\s*$/.test(text) ? "" : toTex(parse(text, {}), {});
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    return null;
  }
}
