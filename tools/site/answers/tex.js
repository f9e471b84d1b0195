// A formula in TeX, written from its tree: no character that was typed reaches it but digits.

/** @import { Tree } from "./types.js" */

/** @type {Record<string, string>} */
const FUNCTIONS = {
  log: "\\ln",
  log2: "\\log_{2}",
  log10: "\\log_{10}",
  sech: "\\operatorname{sech}",
};

const isSum = (/** @type {Tree} */ tree) => tree.kind === "+" || tree.kind === "-";
const isAtom = (/** @type {Tree} */ tree) =>
  tree.kind === "number" ? !tree.text.includes("e") : ["symbol", "constant"].includes(tree.kind);
const bracketed = (/** @type {string} */ tex) => `\\left(${tex}\\right)`;

/**
 * @param {Tree} tree
 * @param {Record<string, string>} symbols each symbol in TeX
 * @returns {string}
 */
export function toTex(tree, symbols) {
  const tex = (/** @type {Tree} */ part) => toTex(part, symbols);
  /** A part that follows a sign or a factor. @param {Tree} part */
  const following = (part) =>
    isSum(part) || tex(part).startsWith("-") ? bracketed(tex(part)) : tex(part);

  switch (tree.kind) {
    case "number":
      return tree.text.replace(/e\+?(.*)/, " \\times 10^{$1}");
    case "symbol":
      return symbols[tree.name];
    case "constant":
      return tree.name === "e" ? "\\mathrm{e}" : "\\pi";
    case "call":
      if (tree.name === "sqrt") return `\\sqrt{${tex(tree.of)}}`;
      if (tree.name === "cbrt") return `\\sqrt[3]{${tex(tree.of)}}`;
      return (FUNCTIONS[tree.name] ?? `\\${tree.name}`) + bracketed(tex(tree.of));
    case "negative":
      return `-${following(tree.of)}`;
    case "/":
      return `\\frac{${tex(tree.left)}}{${tex(tree.right)}}`;
    case "^":
      return `{${isAtom(tree.left) ? tex(tree.left) : bracketed(tex(tree.left))}}^{${tex(tree.right)}}`;
    case "*": {
      const left = isSum(tree.left) ? bracketed(tex(tree.left)) : tex(tree.left);
      const right = following(tree.right);
      const wouldMerge = /^(\{?[\d.]|\\frac)/.test(right); // into 23, or a mixed fraction
      return `${left} ${wouldMerge ? "\\cdot" : "\\,"} ${right}`;
    }
    default:
      return `${tex(tree.left)} ${tree.kind} ${following(tree.right)}`;
  }
}
