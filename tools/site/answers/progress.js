// Show the reader's progress: a tick on each exercise, and a count for each chapter.

import { CHAPTERS } from "./chapters.js";
import { isKept, save, solved } from "./storage.js";

/** @type {string[]} what clearing has removed, so that it can be undone */
let cleared = [];

/** @param {string} selector @returns {HTMLElement[]} */
const all = (selector) => [.../** @type {any} */ (document.querySelectorAll(selector))];
const namesHere = () => all(".hiv-answer").map((form) => form.dataset.check ?? "");

/** Put a badge at the end of `parent`, or take it away if `text` is "".
 * @param {Element | null} parent @param {string} text @param {string} spoken */
function badge(parent, text, spoken) {
  parent?.querySelector(".hiv-answer-tick")?.remove();
  if (!text) return;
  const element = document.createElement("span");
  element.className = "hiv-answer-tick";
  element.textContent = text;
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", spoken);
  parent?.append(element);
}

/** @param {string[]} names @param {string[]} done */
const count = (names, done) => names.filter((name) => done.includes(name)).length;

/** @param {string[]} done */
function showInContents(done) {
  const chapters = Object.entries(CHAPTERS);
  for (const link of /** @type {HTMLAnchorElement[]} */ (all(".bd-sidenav a.reference"))) {
    const [, names = []] = chapters.find(([page]) => link.pathname.endsWith(`/${page}`)) ?? [];
    const right = count(names, done);
    badge(link, right ? `${right}/${names.length}` : "", `${right} of ${names.length} right`);
  }
}

/** @param {string[]} done */
function showSummary(done) {
  const names = namesHere();
  const right = count(names, done);
  const kept = isKept() ? "Ticks are kept in this browser only." : "Ticks cannot be saved here.";
  for (const line of all(".hiv-answer-progress [role=status]")) {
    line.textContent = `Right so far: ${right} of the ${names.length} with an answer box. ${kept}`;
  }
  const offered = { chapter: right, book: done.length, undo: cleared.length };
  for (const [action, useful] of Object.entries(offered)) {
    // A button of no use keeps its place, or its neighbour would slide under the pointer.
    for (const button of all(`.hiv-answer-progress [data-action=${action}]`)) {
      button.toggleAttribute("disabled", !useful);
    }
  }
}

export function showProgress() {
  const done = solved();
  for (const form of all(".hiv-answer")) {
    const exercise = document.getElementById(form.dataset.exercise ?? "");
    const tick = done.includes(form.dataset.check ?? "") ? "✓" : "";
    badge(exercise?.querySelector(".admonition-title") ?? null, tick, "answered rightly");
  }
  showInContents(done);
  showSummary(done);
}

/** @param {string} name */
export function tick(name) {
  save([...solved(), name]);
  showProgress();
}

/** Clear the ticks of the "chapter" or of the "book", or "undo" that. @param {string} action */
export function changeTicks(action) {
  const done = solved();
  if (action === "undo") {
    save([...done, ...cleared]);
    cleared = [];
  } else {
    const gone = action === "book" ? done : done.filter((name) => namesHere().includes(name));
    cleared.push(...gone);
    save(done.filter((name) => !gone.includes(name)));
  }
  showProgress();
  // The button that was pressed is now disabled, and the keyboard must not lose its place.
  all(".hiv-answer-progress button:enabled").at(-1)?.focus();
}
