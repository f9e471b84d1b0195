// A formula as plain text with one reading, which a student could type back into the box.

/** @import { Tree } from "./types.js" */

/** How tightly each kind of formula holds together. The rest never need brackets.
 * @type {Record<string, number>} */
const BINDING = { "+": 1, "-": 1, negative: 1, "*": 2, "/": 2, "^": 3 };

/** @param {Tree} tree @returns {string} */
export function toText(tree) {
  /** A part, in brackets unless it binds more tightly than `outside`.
   * @param {Tree} part @param {number} outside */
  const within = (part, outside) =>
    BINDING[part.kind] <= outside ? `(${toText(part)})` : toText(part);

  switch (tree.kind) {
    case "number":
      return tree.text;
    case "symbol":
    case "constant":
      return tree.name;
    case "call":
      return `${tree.name === "log" ? "ln" : tree.name}(${toText(tree.of)})`;
    case "negative":
      return `-${within(tree.of, BINDING["+"])}`;
    case "+":
    case "-":
      return `${toText(tree.left)} ${tree.kind} ${within(tree.right, BINDING["+"])}`;
    default: {
      const binding = BINDING[tree.kind];
      const isChain = tree.kind !== "^" && ["*", "negative"].includes(tree.left.kind);
      const left = isChain ? toText(tree.left) : within(tree.left, binding);
      return `${left}${tree.kind}${within(tree.right, binding)}`;
    }
  }
}
