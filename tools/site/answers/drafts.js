// What is typed in the boxes, kept for as long as the tab is open, so that Back loses nothing.

/** @typedef {{ texts: string[], checked: boolean }} Draft */

const keyOf = (/** @type {string} */ name) => `hiv-book-draft:${name}`;

/** @param {string} name @returns {Draft | null} */
export function draft(name) {
  try {
    const found = JSON.parse(sessionStorage.getItem(keyOf(name)) ?? "null");
    return found.texts.every((/** @type {unknown} */ text) => typeof text === "string")
      ? found
      : null;
  } catch {
    return null; // absent, blocked or damaged
  }
}

/** @param {string} name @param {Draft} latest */
export function keepDraft(name, latest) {
  try {
    sessionStorage.setItem(keyOf(name), JSON.stringify(latest));
  } catch {
    // Blocked or full: the box still works.
  }
}
