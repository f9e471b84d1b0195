// Cut what a student typed into numbers, names and marks. Only known names are let through.

/** @import { Token } from "./types.js" */

/** What is typed is unclear, so the student is asked about it and not marked wrong. */
export class Question extends Error {}

const FUNCTIONS = "exp log ln log2 log10 sqrt cbrt sin cos tan sinh cosh tanh sech frac".split(" ");
const CONSTANTS = { e: "e", E: "e", pi: "pi", π: "pi" };
// Whole words that are refused unless the exercise has them, lest "beta" be read as b·e·t·a.
const OTHER_WORDS =
  `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lam mu nu xi rho
  sigma tau phi chi psi omega abs max min nan inf day`.split(/\s+/);
const NUMBER = /^(\d+([.,]\d+|\.)?|\.\d+)(e[+-]?\d+)?/i;
// Thousands that cannot be anything else: 2 170, 2,170.5 and 1,000,000.
const GROUPED = /(?<![\w.,^])[1-9]\d{0,2}(( \d{3})+|(,\d{3})+(?=\.|,\d{3}\b)(,\d{3})?)(?!\d)/g;
// A raised dot between digits is left out, since 0·52 may be a decimal. 2·10^3 and 2x10^3 are clear.
const TIMES = /[×⋅∗]|\\cdot|\\times|(?<!\d)·|·(?!\d)|(?<=\d\s*)[·xX](?=\s*10\s*[-^\deE])/g;
const RAISED = /[⁺⁻⁽⁾⁰¹²³⁴-⁹ⁿʰ-ʸᵃ-ᵡ]+([/⁄ᐟ][¹²³⁴-⁹]+)?/g;
const FRACTION = /((?<![\p{L}\d_.^])\d+ ?)?([¼-¾⅐-⅞])/gu; // ½, or 1½
const MARK = /^[-+*/^()[\]{}%]/;

/** Write look-alikes, raised and lowered digits, and Python's and TeX's habits in one way.
 * @param {string} text */
export function plain(text) {
  return text
    .replace(/∛|(?<![\p{L}\d)])³√|\\sqrt\[3\]/gu, " cbrt ")
    .replace(FRACTION, (_, whole, part) => (whole ? `(${whole}+${part})` : `(${part})`))
    .replace(RAISED, (raised) => `^(${raised})`)
    .replace(/[₀-₉]+/g, (lowered) => `_${lowered}`)
    .normalize("NFKC")
    .replace(/[−–—‐]/g, "-")
    .replace(/\*\*/g, "^")
    .replace(GROUPED, (digits) => digits.replace(/[, ]/g, ""))
    .replace(TIMES, "*")
    .replace(/[÷∕⁄ᐟ]/g, "/")
    .replace(/√/g, " sqrt ")
    .replace(/_\{(\w+)\}/g, "_$1")
    .replace(/\\[dt]?frac(\d)(\d)/g, "($1/$2)")
    .replace(/\\[dt]frac/g, "\\frac")
    .replace(/\\([lg])eq?\b/g, (_, side) => (side === "l" ? "≤" : "≥"))
    .replace(/\\(left|right|[Bb]igg?[lr]?|mathrm|[lr]angle|[,;!])?|[$\u200b]/g, " ")
    .replace(/[′’]/g, "'")
    .replace(/(?<=[^\s.,;])\s*[.,;]\s*$/, "") // the end of a sentence
    .replace(/\b(k|params|sympy|sp|np|math)\.(?=\p{L})/gu, "")
    .trim();
}

/** @type {WeakMap<object, ReturnType<typeof vocabulary>>} each reading of a text needs it again */
const vocabularies = new WeakMap();

/** Every name that may be typed, the longest first, so that "cosh" is not cos h.
 * @param {Record<string, string>} spellings */
function vocabulary(spellings) {
  const meanings = new Map([
    ...OTHER_WORDS.map((word) => entry(word, null, word)),
    ...Object.entries(CONSTANTS).map(([word, name]) => entry(word, "constant", name)),
    ...FUNCTIONS.map((word) => entry(word, "function", word === "ln" ? "log" : word)),
    ...Object.entries(spellings).map(([word, name]) => entry(word, "symbol", name)),
  ]);
  return [...meanings.values()].sort((a, b) => b.word.length - a.word.length);
}

/** @param {string} word @param {Token["kind"] | null} kind @param {string} value */
function entry(word, kind, value) {
  const isBase = /^log\d/.test(word); // log100 is the logarithm of 100
  const ending = kind === "function" && !isBase ? "" : "(?![_\\d])"; // ln2 is clear; x2 is not
  const pattern = new RegExp(`^${[...word].join("_?")}${ending}`, "u"); // u1 or u_1
  return /** @type {const} */ ([word, { word, kind, value, pattern }]);
}

/** @param {string} text @param {number} place @param {Record<string, string>} spellings */
function unknown(text, place, spellings) {
  const run = [...text.matchAll(/\p{L}[\p{L}\d_]*|\S/gu)].findLast(({ index }) => index <= place);
  const symbols = [...new Set(Object.values(spellings))].join(", ");
  const allowed = symbols
    ? `The formula may use ${symbols}.`
    : "Give just the number that is asked for.";
  return new Question(`What is meant by “${run?.[0]}”? ${allowed}`);
}

/**
 * @param {string} text as `plain` gives it
 * @param {Record<string, string>} spellings each way to write a symbol, with the bank's name for it
 * @returns {Token[]}
 */
export function tokenise(text, spellings) {
  const names = vocabularies.get(spellings) ?? vocabulary(spellings);
  vocabularies.set(spellings, names);
  /** @param {number} place @returns {[Token["kind"], string, string]} kind, value and text */
  function next(place) {
    const rest = text.slice(place);
    const [digits] = NUMBER.exec(rest) ?? [];
    if (digits) return ["number", digits.replace(",", ".").toLowerCase(), digits];
    if (MARK.test(rest)) return ["mark", rest[0], rest[0]];
    const name = names.find(({ pattern }) => pattern.test(rest));
    if (!name?.kind) throw unknown(text, place, spellings);
    return [name.kind, name.value, name.pattern.exec(rest)?.[0] ?? ""];
  }

  /** @type {Token[]} */
  const tokens = [];
  let start = 0;
  while (start < text.length) {
    const [kind, value, written] = next(start);
    const end = start + written.length;
    tokens.push({ kind, value, start, end });
    start = text.length - text.slice(end).trimStart().length;
  }
  return [...tokens, { kind: "end", value: "", start, end: start }];
}
