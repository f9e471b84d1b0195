// The exercises that the reader has got right. They stay in this browser, as
// { "version": 1, "solved": ["a-name", ...] }, or until the page is closed if it stores nothing.

const KEY = "hiv-book-progress";
const VERSION = 1;

/** @type {string[] | null} what could not be stored */
let unsaved = null;

/** @returns {any} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "null");
  } catch {
    return null; // blocked or damaged
  }
}

/** Read afresh each time, since another tab may have written. @returns {string[]} */
export function solved() {
  const record = stored();
  const names = record?.version === VERSION && Array.isArray(record.solved) ? record.solved : [];
  return unsaved ?? names.filter((/** @type {unknown} */ name) => typeof name === "string");
}

/** @param {string[]} names */
export function save(names) {
  unsaved = [...new Set(names)];
  if (stored()?.version > VERSION) return; // a later edition's record is not ours to replace
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, solved: unsaved }));
    unsaved = null;
  } catch {
    // Blocked or full: `isKept` tells the reader.
  }
}

/** Whether the ticks will outlast the page. */
export const isKept = () => unsaved === null;
