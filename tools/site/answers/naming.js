// Take away what only frames an answer: its name, as in "R0 = ...", and its unit.
// hivcourse/exercises/_naming.py supplies the patterns for names, so Python reads them alike.

import { SPELLING } from "./spelling.js";
import { Question } from "./tokens.js";

/** @import { Field } from "./types.js" */

const RELATION = /\s*(<=?|>=?|==?|[≤≥≈~])\s*/;
/** @type {Record<string, string>} */
const DIRECTIONS = { "<": "<", "≤": "<", ">": ">", "≥": ">" };
/** @type {Record<string, string>} */
const REVERSED = { "<": ">", ">": "<" };

/** @param {string} name */
function spelt(name) {
  return SPELLING.reduce(
    (result, [pattern, replacement]) => result.replace(new RegExp(pattern, "gu"), replacement),
    name.normalize("NFKD"),
  );
}

/** Whether a side of an equation may stand for a field's value.
 * @param {string} written @param {Field} field */
const isName = (written, { names }) => new RegExp(names).test(spelt(written));

/** @param {string} text @param {Field} field */
function solvedSide(text, field) {
  const [left, sign, right, ...more] = text.replace(/^<(\w+)>/, "$1").split(RELATION);
  if (!sign) return text;
  if (more.length) throw new Question("Which part is the answer? Please give that alone.");
  const isForwards = !left || isName(left, field);
  if (!isForwards && !isName(right, field)) {
    throw new Question(
      `Is “${left}” the same as “${field.label}”? Please give just what is asked.`,
    );
  }
  const direction = DIRECTIONS[sign[0]];
  if (direction && (isForwards ? direction : REVERSED[direction]) !== field.bound) {
    throw new Question(`Does “${sign}” belong here? Please give just what is asked.`);
  }
  return isForwards ? right : left;
}

/** Return the part of a text that states the value.
 * @param {string} text as `plain` gives it @param {Field} field */
export function bare(text, field) {
  const value = solvedSide(text, field);
  return field.unit ? value.replace(new RegExp(field.unit, "iu"), "").trim() : value;
}
