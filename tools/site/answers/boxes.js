// What every page loads. The judge and the bank are fetched only when a box is first used.

import { draft, keepDraft } from "./drafts.js";
import { changeTicks, showProgress, tick } from "./progress.js";

/** @import { Verdict } from "./types.js" */
/** @typedef {typeof import("./judge.js")} Judge */

/** The globals that the judge's script and MathJax set. @type {any} */
const globals = window;
const OWN_ADDRESS = /** @type {HTMLScriptElement} */ (document.currentScript).src;
const NO_JUDGE = "The checker did not load. Please look at your connection, and try again.";
/** @type {Record<string, string>} */
const MARKS = { right: "✓ right", close: "close", wrong: "not yet" };

/** @type {Promise<Judge | null> | null} */
let loading = null;

/** A script element, since a page on file:// may neither fetch nor import. */
function loadJudge() {
  loading ??= new Promise((resolve) => {
    const script = document.createElement("script");
    script.src = OWN_ADDRESS.replace(/boxes\.js(?=\?|$)/, "judge.js");
    script.onload = () => resolve(globals.hivJudge);
    script.onerror = () => {
      loading = null;
      resolve(null);
    };
    document.head.append(script);
  });
  return loading;
}

/** @param {HTMLElement} form @returns {HTMLInputElement[]} */
const fieldsOf = (form) => [.../** @type {any} */ (form.querySelectorAll("input, select"))];

/** @param {HTMLElement} form */
const nameOf = (form) => form.dataset.check ?? "";
/** @param {HTMLElement} form */
const textsOf = (form) => fieldsOf(form).map((field) => field.value);
/** @param {HTMLElement} form */
const outputOf = (form) => /** @type {HTMLElement} */ (form.querySelector("output"));

/** Show a verdict, or take the last one away. @param {HTMLElement} form @param {Verdict} [found] */
function say(form, found) {
  outputOf(form).textContent = found?.message ?? "";
  if (found) form.dataset.verdict = found.verdict;
  else delete form.dataset.verdict;
  const unread = found?.marks.indexOf("unreadable");
  fieldsOf(form).forEach((field, place) => {
    field.ariaInvalid = place === unread ? "true" : null;
    const note = field.parentElement?.querySelector(".hiv-answer-mark");
    if (!(note instanceof HTMLElement)) return; // a lone field has none
    note.dataset.mark = found?.marks[place] ?? "";
    note.textContent = MARKS[note.dataset.mark] ?? "";
  });
}

/** Judge a box and show the verdict. @param {HTMLElement} form */
async function check(form) {
  say(form);
  /** @type {Judge | null} */
  const judge = globals.hivJudge ?? (await loadJudge());
  /** @type {Verdict} */
  const noJudge = { verdict: "unreadable", message: NO_JUDGE, marks: [], reread: [] };
  const found = judge?.judge(nameOf(form), textsOf(form)) ?? noJudge;
  say(form, found);
  found.reread.forEach((tex, place) => {
    if (tex) echo(form, place, tex);
  });
  return found.verdict;
}

/** Typeset a field's text as it is understood: its likeliest reading, or the one that is given.
 * @param {HTMLElement} form @param {number} place @param {string} [reading] */
async function echo(form, place, reading) {
  const judge = await loadJudge();
  const { MathJax } = globals;
  await MathJax?.startup?.promise;
  const field = fieldsOf(form)[place];
  const tex = MathJax?.tex2chtml && (reading ?? judge?.reading(nameOf(form), place, field.value));
  const old = field.parentElement?.querySelector(".hiv-answer-reading");
  old?.remove();
  // While a formula is half typed its line stays, so that the page does not jump at each key.
  const shown = tex === null && old ? "\\ldots" : tex;
  if (!shown) return;
  const line = document.createElement("div");
  line.className = "hiv-answer-reading";
  line.append("Read as ", MathJax.tex2chtml(`\\displaystyle ${shown}`, { display: false }));
  field.parentElement?.append(line);
  MathJax.startup.document.clear();
  MathJax.startup.document.updateDocument(); // adds the styles of any new glyphs
  if (line.scrollWidth > line.clientWidth) line.tabIndex = 0;
}

/** Put back what the reader had typed, and the verdict on it. @param {HTMLElement} form */
function restore(form) {
  const { texts = [], checked = false } = draft(nameOf(form)) ?? {};
  const fields = fieldsOf(form);
  if (texts.length !== fields.length) return;
  fields.forEach((field, place) => {
    field.value = texts[place];
    echo(form, place);
  });
  if (checked) check(form);
}

/** @param {HTMLElement} form */
function attend(form) {
  form.addEventListener("focusin", loadJudge);
  form.addEventListener("input", ({ target }) => {
    say(form);
    keepDraft(nameOf(form), { texts: textsOf(form), checked: false });
    if (target instanceof HTMLInputElement) echo(form, fieldsOf(form).indexOf(target));
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    keepDraft(nameOf(form), { texts: textsOf(form), checked: true });
    if ((await check(form)) === "right") tick(nameOf(form));
    outputOf(form).scrollIntoView({ block: "nearest" });
  });
}

function start() {
  for (const form of document.querySelectorAll("form")) {
    if (!form.matches(".hiv-answer")) continue;
    attend(form);
    restore(form);
  }
  for (const button of document.querySelectorAll(".hiv-answer-progress button")) {
    button.addEventListener("click", (event) => {
      const isSecondClick = /** @type {MouseEvent} */ (event).detail > 1;
      if (!isSecondClick) changeTicks(button.getAttribute("data-action") ?? "");
    });
  }
  showProgress();
  addEventListener("pageshow", showProgress); // after the Back button
  addEventListener("storage", showProgress); // after a change in another tab
}

document.addEventListener("DOMContentLoaded", start);
