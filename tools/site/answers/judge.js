// Judge what is typed in a box, as hivcourse/exercises/_judging.py judges an answer in Python.
// Python has already worked out what counts as the true answer and as each known mistake.

import { BANK } from "./bank.js";
import { parse } from "./parser.js";
import { toTex } from "./tex.js";
import { toText } from "./text.js";
import { Question } from "./tokens.js";
import { decimals, evaluate, substituted } from "./values.js";

/** @import { Exercise, Formulas, Mark, Numbers, Tree, Verdict } from "./types.js" */

/**
 * One reading of one value. `miss` says how it misses, if it is wrong.
 * @typedef {{ matches: (known: any) => boolean, miss: string }} Comparison
 * @typedef {Comparison & { tree?: Tree }} Candidate
 */

/**
 * A field's natural readings, with the one that is judged first, or else the question about it.
 * @typedef {{ candidates: Candidate[], right: boolean, reread?: Tree, question?: string }} Value
 * `reread` is the reading that is right, if that was not the likeliest.
 */

const SURE_FIGURES = 15; // of a float: beyond them, 3 × 10^-1 is not 0.3
const NOT_FINITE = {
  numbers: "That is not a finite real number.",
  expression: "That formula is not a finite real number for all values of its symbols.",
};

/** @param {Numbers} exercise @param {Tree} tree @param {number} place @returns {Comparison?} */
function number(exercise, tree, place) {
  const value = Number(evaluate(tree, {}).toPrecision(SURE_FIGURES));
  if (!Number.isFinite(value)) return null;
  const matches = (/** @type {number[]} */ [low, high]) => low <= value && value <= high;
  const misses = Object.entries(exercise.misses[place]);
  const [miss = "far"] = misses.find(([, intervals]) => intervals.some(matches)) ?? [];
  return { matches, miss };
}

/** @param {Formulas} exercise @param {Tree} tree @param {number} place @returns {Comparison?} */
function formula({ points, known, tolerances }, tree, place) {
  const values = points.map((point) => evaluate(tree, point));
  if (!values.every(Number.isFinite)) return null;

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
  const isNear = matches(known[0].values[place], tolerances.oneFigureFewer);
  return { matches, miss: isNear ? "short" : "far" };
}

/** @param {Exercise} exercise @param {string} text @param {Value[]} earlier @returns {Value} */
function read(exercise, text, earlier) {
  const place = earlier.length;
  const truth = exercise.known[0].values[place];
  if (exercise.kind === "words") {
    if (!text) throw new Question("There is no answer to check.");
    const candidates = [{ matches: (/** @type {string} */ word) => word === text, miss: "far" }];
    return { candidates, right: text === truth };
  }

  const field = exercise.fields[place];
  const meaning = (/** @type {string} */ name) => earlier[field.earlier[name]]?.candidates[0]?.tree;
  const readings = parse(text, field).flatMap(({ tree: written, strained }) => {
    const tree = substituted(written, meaning);
    const comparison =
      exercise.kind === "numbers" ? number(exercise, tree, place) : formula(exercise, tree, place);
    return comparison ? [{ ...comparison, tree, written, strained }] : [];
  });
  const natural = readings.filter(({ strained }) => !strained);
  const right = natural.find(({ matches }) => matches(truth));
  if (right) {
    const reread = right === readings[0] ? undefined : right.written;
    return { candidates: [right, ...natural], right: true, reread };
  }
  const meant = readings.find(({ matches }) => matches(truth));
  if (meant) throw new Question(`Do you mean ${toText(meant.written)}? If so, please type that.`);
  if (!natural.length) throw new Question(NOT_FINITE[exercise.kind]);
  return { candidates: natural, right: false };
}

/** @param {Value} value */
const missOf = ({ candidates }) => candidates.find(({ miss }) => miss !== "far")?.miss ?? "far";

/** @param {Value} value @returns {Mark} */
function markOf(value) {
  if (value.question) return "unreadable";
  if (value.right) return "right";
  return ["near", "short"].includes(missOf(value)) ? "close" : "wrong";
}

/** @param {Exercise} exercise @param {Value[]} given @returns {[Verdict["verdict"], string]} */
function outcome({ known, remarks, labels }, given) {
  const unread = given.findIndex(({ question }) => question);
  if (unread >= 0) {
    const label = given.length > 1 ? `${labels[unread]}: ` : "";
    return ["unreadable", label + given[unread].question];
  }
  if (given.every(({ right }) => right)) {
    const reread = given.flatMap(({ reread }) => (reread ? [toText(reread)] : []));
    return ["right", reread.length ? `Right, read as ${reread.join(" and ")}.` : known[0].message];
  }
  const mistake = known.find(({ values }) =>
    given.every(({ candidates }, i) => candidates.some(({ matches }) => matches(values[i]))),
  );
  if (mistake) return ["wrong", mistake.message];
  const missed = given.filter(({ right }) => !right).map(missOf);
  const [, remark] = Object.entries(remarks).find(([miss]) => missed.includes(miss)) ?? [];
  const right = labels.filter((_, i) => given[i].right).map((label) => `“${label}”`);
  return ["wrong", right.length ? `${remark} Already right: ${right.join(", ")}.` : `${remark}`];
}

/** @param {string} name @param {string[]} texts one for each field @returns {Verdict} */
export function judge(name, texts) {
  const exercise = BANK[name];
  /** @type {Value[]} */
  const given = [];
  for (const text of texts) {
    try {
      given.push(read(exercise, text, given));
    } catch (error) {
      if (!(error instanceof Question)) throw error;
      given.push({ candidates: [], right: false, question: error.message });
    }
  }
  const [verdict, message] = outcome(exercise, given);
  const symbols = exercise.kind === "expression" ? exercise.tex : {};
  const reread = given.map((value) => (value.reread ? toTex(value.reread, symbols) : null));
  return { verdict, message, marks: given.map(markOf), reread };
}

/**
 * The likeliest reading of a field's text, in TeX. It is null if there is none, and "" for
 * a word or a plain number, which need no echo.
 * @param {string} name @param {number} place @param {string} text
 */
export function reading(name, place, text) {
  const exercise = BANK[name];
  if (exercise.kind === "words" || !text) return "";
  if (exercise.kind === "numbers" && /^\s*-?[\d.]+\s*$/.test(text)) return "";
  try {
    const [{ tree }] = parse(text, exercise.fields[place]).filter(({ strained }) => !strained);
    return toTex(tree, exercise.kind === "expression" ? exercise.tex : {});
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    return null;
  }
}
