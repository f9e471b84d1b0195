// The reader's place: a link opens at its target, and Back finds the folds as they were left.
"use strict";

{
  const FOLDS_KEY = `hiv-book-folds:${location.pathname}`;
  const folds = () => [...document.querySelectorAll("article details:is(.fold, .hide)")];

  const keepFolds = () => {
    const open = folds().flatMap((fold, place) => (fold.hasAttribute("open") ? [place] : []));
    try {
      sessionStorage.setItem(FOLDS_KEY, open.join());
    } catch {
      // Blocked or full: the folds still work.
    }
  };

  const restoreFolds = () => {
    try {
      const open = sessionStorage.getItem(FOLDS_KEY)?.split(",") ?? [];
      folds().forEach((fold, place) => {
        if (open.includes(String(place))) fold.toggleAttribute("open", true);
      });
    } catch {
      // Blocked.
    }
  };

  /** Open the folds around the address's target, and return it. */
  const unfoldTarget = () => {
    const target = document.getElementById(location.hash.slice(1));
    for (let box = target; box; box = box.parentElement) {
      if (box instanceof HTMLDetailsElement) box.open = true;
    }
    return target;
  };

  /** Mark the words that a search found. A formula is left whole, for MathJax to read.
   * @param {Element} element @param {string[]} words */
  const markWords = (element, words) => {
    for (const node of [...element.childNodes]) {
      if (node instanceof Text) {
        const parts = node.data.split(/([\p{L}\p{N}\p{M}⁺]+)/u);
        if (!parts.some((part) => words.includes(part))) continue;
        const marked = (/** @type {string} */ textContent) =>
          Object.assign(document.createElement("mark"), { textContent });
        node.replaceWith(...parts.map((part) => (words.includes(part) ? marked(part) : part)));
      } else if (
        node instanceof Element &&
        !node.matches(".math, script, style, form, [class*=hiv-]")
      ) {
        markWords(node, words);
      }
    }
  };

  /** Typesetting moves the target, so go to it again unless the reader has moved on.
   * @param {Element} target */
  const settleOn = (target) => {
    let hasMoved = false;
    for (const type of ["wheel", "touchmove", "keydown", "pointerdown"]) {
      addEventListener(type, () => (hasMoved = true), { once: true, passive: true });
    }
    addEventListener("load", async () => {
      await /** @type {any} */ (window).MathJax?.startup?.promise;
      await document.fonts.ready;
      if (!hasMoved) target.scrollIntoView({ behavior: "instant" });
    });
  };

  document.addEventListener("DOMContentLoaded", () => {
    restoreFolds();
    document.addEventListener("toggle", keepFolds, true);
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    if (visit && visit.type !== "navigate") return; // the browser restores the place
    const target = unfoldTarget();
    if (!target) return;
    markWords(target, new URLSearchParams(location.search).get("found")?.match(/\S+/g) ?? []);
    settleOn(target);
  });

  addEventListener("hashchange", unfoldTarget);

  // On a phone the contents are a drawer, which would stay over the place that was chosen in it.
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element) target.closest("a[href]")?.closest("dialog")?.close();
  });
}
