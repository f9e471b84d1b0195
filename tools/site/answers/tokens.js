// Cut what a student typed into numbers, names and marks. Only known names are let through.

/** @import { Token } from "./types.js" */

/** What is typed is unclear, so the student is asked about it and not marked wrong. */
export class Question extends Error {}

const FUNCTIONS = "exp log ln sqrt sin cos tan sinh cosh tanh".split(" ");
const CONSTANTS = { e: "e", E: "e", pi: "pi", π: "pi" };
// Whole words that are refused unless the exercise has them, lest "beta" be read as b·e·t·a.
const OTHER_WORDS =
  `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lam mu nu xi rho
  sigma tau phi chi psi omega abs max min nan inf day`.split(/\s+/);
const NUMBER = /^(\d+([.,]\d+|\.)?|\.\d+)(e[+-]?\d+)?/i;
const THOUSANDS_OR_DECIMAL = /^[1-9]\d{0,2},\d{3}$/;
// Thousands that cannot be anything else: 2 170, 2,170.5 and 1,000,000.
const GROUPED = /(?<![\w.,^])[1-9]\d{0,2}(( \d{3})+|(,\d{3})+(?=\.|,\d{3}\b)(,\d{3})?)(?!\d)/g;
// A raised dot between digits is left out, since 0·52 may be a decimal. 2·10^3 and 2x10^3 are clear.
const TIMES = /[×⋅∗]|\\cdot|\\times|(?<!\d)·|·(?!\d)|(?<=\d\s*)[·x](?=\s*10\^)/g;
const MARK = /^[-+*/^()[\]{}%]/;

/** Write look-alikes, raised and lowered digits, and Python's and TeX's habits in one way.
 * @param {string} text */
export function plain(text) {
  return text
    .replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, (raised) => `^(${raised})`)
    .replace(/[₀-₉]+/g, (lowered) => `_${lowered}`)
    .normalize("NFKC")
    .replace(/[−–‐]/g, "-")
    .replace(/\*\*/g, "^")
    .replace(GROUPED, (digits) => digits.replace(/[, ]/g, ""))
    .replace(TIMES, "*")
    .replace(/[÷∕]/g, "/")
    .replace(/√/g, " sqrt ")
    .replace(/_\{(\w+)\}/g, "_$1")
    .replace(/\\left|\\right|\\[,;!]?/g, " ")
    .replace(/\b(k|params|sympy|sp|np|math)\.(?=\p{L})/gu, "")
    .trim();
}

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
  const ending = kind === "function" ? "" : "(?![_\\d])"; // ln2 is clear, but x2 and u12 are not
  const pattern = new RegExp(`^${[...word].join("_?")}${ending}`, "u"); // u1 or u_1
  return /** @type {const} */ ([word, { word, kind, value, pattern }]);
}

/** @param {string} written */
function number(written) {
  if (THOUSANDS_OR_DECIMAL.test(written)) {
    const [whole, decimal] = [written.replace(",", ""), written.replace(",", ".")];
    throw new Question(`Do you mean ${whole} or ${decimal}? Please type it with no comma.`);
  }
  return written.replace(",", ".").toLowerCase();
}

/** @param {string} text @param {number} place @param {Record<string, string>} spellings */
function unknown(text, place, spellings) {
  const run = [...text.matchAll(/\p{L}[\p{L}\d_]*|\S/gu)].findLast(({ index }) => index <= place);
  const symbols = [...new Set(Object.values(spellings))].join(", ");
  const allowed = symbols ? `The formula may use ${symbols}.` : "Give one number, with no units.";
  return new Question(`What is meant by “${run?.[0]}”? ${allowed}`);
}

/**
 * @param {string} text as `plain` gives it
 * @param {Record<string, string>} spellings each way to write a symbol, with the bank's name for it
 * @returns {Token[]}
 */
export function tokenise(text, spellings) {
  const names = vocabulary(spellings);
  /** @param {number} place @returns {[Token["kind"], string, string]} kind, value and text */
  function next(place) {
    const rest = text.slice(place);
    const [digits] = NUMBER.exec(rest) ?? [];
    if (digits) return ["number", number(digits), digits];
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
