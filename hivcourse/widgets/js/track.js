// A slider under a finger. Left to itself, a native slider jumps to wherever it is touched, even
// when that touch begins a scroll. So under a finger it follows the rules of drag.js instead.

import { followPointer, isFinger } from "./drag.js";

const THUMB = 1.2; // em: its width, as in css/controls.css

/** Call `moved` when the reader means to move a slider, and `undo` when it moves by accident.
 * @param {HTMLInputElement} range @param {() => void} moved @param {() => void} undo */
export function followSlider(range, moved, undo) {
  let touching = false;

  range.addEventListener("pointerdown", (event) => {
    touching = isFinger(event);
  });
  for (const type of ["pointerup", "touchend", "touchcancel", "keydown"]) {
    range.addEventListener(type, () => {
      touching = false;
    });
  }
  range.addEventListener("input", () => (touching ? undo() : moved()));

  /** @param {import("./drag.js").Place} place */
  function moveTo({ x }) {
    const { left, width } = range.getBoundingClientRect();
    const thumb = THUMB * Number.parseFloat(getComputedStyle(range).fontSize);
    const [low, high] = [Number(range.min), Number(range.max)];
    range.valueAsNumber = low + ((high - low) * (x - left - thumb / 2)) / (width - thumb);
    moved();
  }
  followPointer(range, moveTo, { accepts: isFinger });
}
