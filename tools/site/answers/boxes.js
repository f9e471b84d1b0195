// What every page loads. The judge and the bank are fetched only when a box is first used.

import { changeTicks, showProgress, tick } from "./progress.js";

/** @import { Verdict } from "./types.js" */
/** @typedef {typeof import("./judge.js")} Judge */

/** The globals that the judge's script and MathJax set. @type {any} */
const globals = window;
const OWN_ADDRESS = /** @type {HTMLScriptElement} */ (document.currentScript).src;
const NO_JUDGE = "The checker did not load. Please look at your connection, and try again.";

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

/** Show a verdict, or take the last one away. @param {HTMLElement} form @param {Verdict} [found] */
function say(form, found) {
  const fields = fieldsOf(form);
  const unread = fields[found?.field ?? -1];
  const label = unread && fields.length > 1 ? `${unread.labels?.[0].textContent}: ` : "";
  const output = /** @type {HTMLElement} */ (form.querySelector("output"));
  output.textContent = found ? label + found.message : "";
  for (const field of fields) field.ariaInvalid = field === unread ? "true" : null;
  if (found) {
    form.dataset.verdict = found.verdict;
    output.scrollIntoView({ block: "nearest" });
  } else {
    delete form.dataset.verdict;
  }
}

/** @param {HTMLElement} form */
async function check(form) {
  say(form);
  /** @type {Judge | null} */
  const judge = globals.hivJudge ?? (await loadJudge());
  const name = form.dataset.check ?? "";
  const texts = fieldsOf(form).map((field) => field.value);
  const found = judge?.judge(name, texts) ?? { verdict: "unreadable", message: NO_JUDGE };
  say(form, found);
  if (found.verdict === "right") tick(name);
}

/** Typeset a field's text as it is understood. @param {string} name @param {HTMLInputElement} field */
async function echo(name, field) {
  const judge = await loadJudge();
  const { MathJax } = globals;
  await MathJax?.startup?.promise;
  const tex = MathJax?.tex2chtml && judge?.reading(name, field.value);
  const old = field.parentElement?.querySelector(".hiv-answer-reading");
  old?.remove();
  // While a formula is half typed its line stays, so that the page does not jump at each key.
  const shown = tex === null && old ? "\\ldots" : tex;
  if (!shown) return;
  const line = document.createElement("div");
  line.className = "hiv-answer-reading";
  line.append("Read as ", MathJax.tex2chtml(`\\displaystyle ${shown}`, { display: false }));
  field.after(line);
  MathJax.startup.document.clear();
  MathJax.startup.document.updateDocument(); // adds the styles of any new glyphs
  if (line.scrollWidth > line.clientWidth) line.tabIndex = 0;
}

function start() {
  for (const form of document.querySelectorAll("form")) {
    if (!form.matches(".hiv-answer")) continue;
    form.addEventListener("focusin", loadJudge);
    form.addEventListener("input", ({ target }) => {
      say(form);
      if (target instanceof HTMLInputElement) echo(form.dataset.check ?? "", target);
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      check(form);
    });
  }
  for (const button of document.querySelectorAll(".hiv-answer-progress button")) {
    button.addEventListener("click", () => changeTicks(button.getAttribute("data-action") ?? ""));
  }
  showProgress();
  addEventListener("pageshow", showProgress); // after the Back button
  addEventListener("storage", showProgress); // after a change in another tab
}

document.addEventListener("DOMContentLoaded", start);
