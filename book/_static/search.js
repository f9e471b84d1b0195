// The search page. Each result is a section, and leads to its passage that best fits the query.
"use strict";

/**
 * @typedef {{ id: string, text: string, bold?: string, kind?: "heading" | "code" }} Passage
 * @typedef {{ address: string, title: string, sections: Passage[][] }} Page
 * @typedef {{ page: Page, heading: Passage, passage: Passage, score: number }} Result
 */

/** Filled by the scripts that tools/site/offline_search.py writes. @type {Page[]} */
const searchedPages = [];
Object.assign(window, { searchedPages });

const WORD = /[\p{L}\p{N}\p{M}⁺]+/gu;
const SHORTEST_PREFIX = 4; // letters: "bifurc" finds bifurcation, but "R" does not find rate
const QUOTED = { before: 80, all: 260 }; // characters
const WEIGHTS = { heading: 4, bold: 4, phrase: 3, code: -2 };
const MOST_RESULTS = 60;

/** The stemmer and the stop words are Sphinx's, from language_data.js. @type {any} */
const english = window;
const stemmer = new english.Stemmer();
/** @type {Map<string, { plain: string, stem: string }>} */
const forms = new Map();

/** A word without its accents, subscripts and capitals, and the stem of that. @param {string} word */
function formsOf(word) {
  let found = forms.get(word);
  if (!found) {
    const plain = word
      .normalize("NFKD")
      .replace(/[\p{M}+]/gu, "")
      .toLowerCase();
    found = { plain, stem: stemmer.stemWord(plain) };
    forms.set(word, found);
  }
  return found;
}

/** @param {string} term @param {string} word */
function finds(term, word) {
  const [sought, found] = [formsOf(term), formsOf(word)];
  if (sought.stem === found.stem) return true;
  return sought.plain.length >= SHORTEST_PREFIX && found.plain.startsWith(sought.plain);
}

/** @param {string} text @returns {string[]} */
const wordsOf = (text) => text.match(WORD) ?? [];

/** @param {string} query */
function termsOf(query) {
  const words = wordsOf(query.replace(/_\{?(?=\d)/g, "")); // R_0 is R₀
  const telling = words.filter((word) => !english.stopwords.includes(word.toLowerCase()));
  return telling.length ? telling : words;
}

/** @param {string[]} terms @param {string} text */
function termsIn(terms, text) {
  const words = wordsOf(text);
  return terms.filter((term) => words.some((word) => finds(term, word)));
}

/** How well a passage that has all the terms fits them. @param {string[]} terms @param {Passage} passage */
function fit(terms, { text, bold = "", kind }) {
  const words = termsOf(text);
  const isPhrase = words.some((_, i) => terms.every((term, j) => finds(term, words[i + j] ?? "")));
  const isBold = termsIn(terms, bold).length === terms.length;
  const share = terms.length / termsOf(isBold ? bold : text).length; // most for just these words
  return (
    (kind ? WEIGHTS[kind] : 0) +
    (isBold ? WEIGHTS.bold : 0) +
    (isPhrase ? WEIGHTS.phrase : 0) +
    share
  );
}

/** @param {string[]} terms @param {Page} page @param {Passage[]} section @returns {Result[]} */
function resultIn(terms, page, section) {
  const present = section.map((passage) => termsIn(terms, passage.text));
  if (new Set(present.flat()).size < new Set(terms).size) return [];
  const scores = section.map((passage, i) => {
    const missing = terms.length - present[i].length;
    return missing ? WEIGHTS.code - missing : fit(terms, passage);
  });
  const score = Math.max(...scores);
  return [{ page, heading: section[0], passage: section[scores.indexOf(score)], score }];
}

/** The part of a text around the first term, with the terms marked.
 * @param {string[]} terms @param {string} text */
function quotation(terms, text) {
  const hits = [...text.matchAll(WORD)].filter(([word]) => terms.some((term) => finds(term, word)));
  const start = text.lastIndexOf(" ", (hits[0]?.index ?? 0) - QUOTED.before) + 1;
  const space = text.indexOf(" ", start + QUOTED.all);
  const end = space < 0 ? text.length : space;
  const line = Object.assign(document.createElement("p"), { className: "context" });
  line.append(start ? "… " : "");
  let place = start;
  for (const { 0: word, index } of hits.filter(({ index }) => index < end)) {
    const mark = Object.assign(document.createElement("mark"), { textContent: word });
    line.append(text.slice(place, index), mark);
    place = index + word.length;
  }
  line.append(text.slice(place, end), space < 0 ? "" : " …");
  return { line, words: new Set(hits.map(([word]) => word)) };
}

/** @param {string[]} terms @param {Result} result */
function listItem(terms, { page, heading, passage }) {
  const section = page.sections.find(([first]) => first === heading) ?? [];
  const following = passage === heading ? ` — ${section[1]?.text ?? ""}` : "";
  const { line, words } = quotation(terms, passage.text + following);
  const link = document.createElement("a");
  // book.js marks the words that were found, and opens any fold that hides them.
  link.href = `${page.address}?${new URLSearchParams({ found: [...words].join(" ") })}#${passage.id}`;
  link.textContent = page.title.endsWith(heading.text)
    ? page.title
    : `${page.title} › ${heading.text}`;
  const item = document.createElement("li");
  item.append(link, line);
  return item;
}

/** @param {number} count */
function summary(count) {
  if (!count) return "Search finished. No section of the book has all of those words.";
  const rest = count > MOST_RESULTS ? ` The best ${MOST_RESULTS} are shown.` : "";
  return `Search finished. ${count === 1 ? "One section fits" : `${count} sections fit`}.${rest}`;
}

document.addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  for (const field of document.querySelectorAll("input")) {
    if (field.name === "q") field.value = query;
  }
  const terms = termsOf(query);
  if (!query.trim()) return;
  const results = (terms.length ? searchedPages : [])
    .flatMap((page) => page.sections.flatMap((section) => resultIn(terms, page, section)))
    .sort((a, b) => b.score - a.score);
  const status = Object.assign(document.createElement("p"), { className: "search-summary" });
  status.textContent = summary(results.length);
  const list = Object.assign(document.createElement("ul"), { className: "search" });
  list.append(...results.slice(0, MOST_RESULTS).map((result) => listItem(terms, result)));
  document.getElementById("search-results")?.append(status, list);
});
