// People read some texts in more than one way: 1/2n, 2e+2, 1,042. This finds every reading.
//
// A reader calls `choose` wherever it could go two ways, and is run again for each set of choices.
// A way is strained if it departs from what the text strictly says, as (r/b)^(2/3) does from
// (r/b)^2/3. The judge ticks a natural reading that is right, and asks about a strained one.

import { Question } from "./tokens.js";

/** @import { Choose, Reading, Tree } from "./types.js" */

const MOST_READINGS = 300; // those with the fewest departures from the likeliest come first

/**
 * Return the readings, the likeliest first, or throw the Question that the likeliest raised.
 * @param {(choose: Choose) => Tree} read
 */
export function everyReading(read) {
  /** @type {Reading[]} */
  const found = [];
  /** @type {number[][]} for each run, the places at which it takes the second way */
  const runs = [[]];
  let question;
  for (const departures of runs) {
    let [places, strained] = [0, false];
    /** @type {Choose} */
    const choose = (likelier, other, how) => {
      if (!departures.includes(places++)) return likelier;
      strained ||= how === "strained";
      return other;
    };
    try {
      const tree = read(choose);
      found.push({ tree, strained });
    } catch (error) {
      if (!(error instanceof Question)) throw error;
      question ??= error;
    }
    const next = (departures.at(-1) ?? -1) + 1;
    for (let place = next; place < places && runs.length < MOST_READINGS; place++) {
      runs.push([...departures, place]);
    }
  }
  if (found.every(({ strained }) => strained)) throw question;
  return found;
}

/**
 * Settle what is doubtful in the characters themselves. The parser settles how far things reach.
 * @param {string} text as `plain` gives it
 * @param {Choose} choose
 * @param {boolean} threeDecimals whether they are asked for, so that 1,042 is 1.042
 */
export function settled(text, choose, threeDecimals) {
  /** @type {[RegExp, (...parts: string[]) => string][]} */
  const rules = [
    // A point between thousands, as much of Europe writes them: 2.170, and 2.166,7
    [/(?<![\w.,])([1-9]\d{0,2})\.(\d{3},\d+)/g, (_, whole, rest) => whole + rest],
    [
      /(?<![\w.,])([1-9]\d{0,2})\.(\d{3})(?!\d)/g,
      (all, whole, rest) => choose(all, whole + rest, "strained"),
    ],
    // A comma between thousands, or before decimals
    [
      /(?<![\w.,])([1-9]\d{0,2}),(\d{3})(?!\d)/g,
      (_, whole, rest) => {
        const [thousands, decimal] = [whole + rest, `${whole}.${rest}`];
        if (threeDecimals) return choose(decimal, thousands, "strained");
        return choose(thousands, decimal, "strained");
      },
    ],
    // A point that multiplies by a power of ten: 9.10^-4
    [/(?<=\d)\.(?=10\^)/g, () => choose(".", "*", "strained")],
    // A raised dot between digits: 0·52, or 2·3
    [/(?<=\d)·(?=\d)/g, () => choose(".", "*", "natural")],
    // A mixed fraction
    [/^(\d+) (\d+\/\d+)$/g, (_, whole, part) => `${whole}+${part}`],
    // A power of ten that has lost its superscript, or has taken a calculator's E
    [/(?<=\*\s*)10\s*(-\s*\d+)/g, (all, power) => choose(`10^(${power})`, all, "natural")],
    [/^10(?=[-e])e?([+-]?\d+)$/gi, (all, power) => choose(all, `10^(${power})`, "strained")],
    [/(?<=\*\s*)10e?([+-]?\d+)(?![\d.])/gi, (all, n) => choose(all, `10^(${n})`, "strained")],
    [
      /(?<=[\d.])[\s*]*e\^\(?([+-]?\d+)\)?$/gi,
      (all, power) => choose(all, `e${power}`, "strained"),
    ],
    // A calculator's E, or Euler's number: 9.0 E-4 and 2e+2
    [
      /(?<=(?<![\p{L}_\d])\d+\.?)([\s*]*)e(\s*[+-]?\s*\d+)(?![\d.])/giu,
      (_, before, power) => {
        const [ofTen, euler] = [`e${power.replace(/\s/g, "")}`, ` e ${power}`];
        const isLoose = /\s/.test(power) || before.includes("*");
        return isLoose ? choose(euler, ofTen, "natural") : choose(ofTen, euler, "natural");
      },
    ],
    // A power of e that has lost its superscript: e(-at) and e-at
    [/(?<![a-z\d.])e(?=\(|-[\p{L}\d])/gu, () => choose("e", "e^", "strained")],
    // A logarithm to base 2, or the logarithm of 2
    [/log2(?!\s*\()/g, () => "log 2"],
    [/log2/g, (all) => choose(all, "log 2", "natural")],
    // A cube root whose 3 is not raised
    [/(?<![\w.)])3\s*sqrt/g, (all) => choose(all, "cbrt", "strained")],
    // The argument of a state or an adjoint, which is not a factor: s(t) and x(t_f)
    [/(?<=(?<!co)s|[xyvzw]|\p{L}_?\d)\((t|t_?f)\)/gu, () => " "],
    // The star of an optimal dose, or a sign of multiplication
    [/(?<=(?<![a-z])u_?\d?)(\^\*|\^\{\*\}|\*(?=\s*($|[)\]}/^*])))/g, () => ""],
    [/(?<=(?<![a-z])u_?\d?)\*(?=\s*[+-])/g, () => choose("", "*", "natural")],
    [/(?<=(?<![a-z])u_?\d?)\^(?=\s*\()/g, () => choose("^", "*", "strained")], // from u1**(…)
  ];
  return rules.reduce((result, [pattern, settle]) => result.replace(pattern, settle), text);
}
