// What the pages need beyond the theme: wide formulas and printouts, printing, and working from file://.
"use strict";

const fromDisk = location.protocol === "file:";

/** @param {string} selector */
const selectAll = (selector) =>
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** Save text as a file. Called by the script that accompanies each text download.
 * @param {string} name @param {string} text */
function saveDownload(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}
Object.assign(window, { saveDownload });

document.addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a.offer");
  if (!(link instanceof HTMLAnchorElement)) return;
  link.download = "";
  link.removeAttribute("target");
  if (fromDisk && /\.(ipynb|xml)$/.test(link.href)) {
    event.preventDefault();
    const script = document.createElement("script");
    script.src = `${link.href}.js`;
    document.head.append(script);
  }
});

/** Record on which sides a scrolling box has more to show, for book.css to draw a cue.
 * @param {HTMLElement} box */
function markHidden(box) {
  const rounding = 1; // px
  const beyond = box.scrollWidth - box.clientWidth - box.scrollLeft;
  box.classList.toggle("more-left", box.scrollLeft > rounding);
  box.classList.toggle("more-right", beyond > rounding);
}

/** Let whatever is wider than its column scroll by itself, by keyboard too. */
function markWide() {
  const mark = 16; // px of room for a mark after a formula
  const wide = selectAll("article span.math:not(table *)").filter((formula) => {
    const room = formula.closest("p, li, dd, dt, summary, div, section")?.clientWidth ?? 0;
    const width = formula.querySelector("mjx-math")?.getBoundingClientRect().width ?? 0;
    return room > 0 && width > room - mark;
  });
  for (const formula of selectAll(".too-wide")) {
    if (!wide.includes(formula)) formula.classList.remove("too-wide");
  }
  for (const formula of wide) formula.classList.add("too-wide");
  const boxes = selectAll(
    "article :is(.too-wide, div.math > mjx-container, pre, .output, .pst-scrollable-table-container)",
  );
  for (const box of boxes) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    markHidden(box);
    box.onscroll = () => markHidden(box);
  }
}

/** Whether a printed line is a sentence, which may wrap, and not a row of a table.
 * @param {string} line @param {number} place @param {string[]} lines */
function isSentence(line, place, lines) {
  const hasColumns = (text = "") => /\s\s|\t|^\[| \| /.test(text.trimEnd());
  const fillsColumns = [lines[place - 1], lines[place + 1]].some(
    (other) => hasColumns(other) && other.length === line.length,
  );
  const isIndentedProse = /^ +(\S+ )+\S+\.$/.test(line);
  return /\p{L}{2}/u.test(line) && (isIndentedProse || !hasColumns(line)) && !fillsColumns;
}

document.addEventListener("DOMContentLoaded", () => {
  for (const printout of selectAll(".cell_output .output:is(.stream, .text_plain) pre")) {
    const lines = (printout.textContent ?? "").trimEnd().split("\n");
    const parts = lines.map((line, place) => {
      const className = isSentence(line, place, lines) ? "sentence" : "";
      return Object.assign(document.createElement("span"), { className, textContent: `${line}\n` });
    });
    printout.replaceChildren(...parts);
  }
});

addEventListener("load", async () => {
  await /** @type {any} */ (window).MathJax?.startup?.promise;
  await document.fonts.ready;
  markWide();
  let waiting = 0;
  const soon = () => {
    cancelAnimationFrame(waiting);
    waiting = requestAnimationFrame(markWide);
  };
  addEventListener("resize", soon);
  document.addEventListener("toggle", soon, true);
});

addEventListener("beforeprint", () => {
  const closed = selectAll("article details.fold:not([open])");
  /** @param {boolean} open */
  const unfold = (open) => {
    for (const fold of closed) fold.toggleAttribute("open", open);
  };
  unfold(true);
  addEventListener("afterprint", () => unfold(false), { once: true });
});
