// An explorer's settings in the page's address, as ?infection={...}: for a link, and so that Back
// or a reload returns to them.

import { checkValues, isSame } from "./settings.js";

const LONGEST_LINK = 4000; // characters
const REST = 400; // ms: Safari refuses more than 100 changes of address in 30 seconds

/** @param {string} key @param {Values} implied by a link that does not name them */
export function readAddress(key, implied) {
  const text = new URLSearchParams(location.search).get(key);
  if (text === null) return {};
  if (text.length > LONGEST_LINK) throw new Error(`they are over ${LONGEST_LINK} characters long`);
  let values;
  try {
    values = JSON.parse(text);
  } catch {
    throw new Error("the link may have been cut short");
  }
  checkValues(values);
  return { ...implied, ...values };
}

/** A link to one explorer, with its settings alone. @param {string} key @param {Values} changes */
export function linkTo(key, changes) {
  const address = new URL(location.href);
  address.search = `${new URLSearchParams({ [key]: JSON.stringify(changes) })}`;
  address.hash = `explorer-${key}`;
  return address.href;
}

/** Change one explorer's part of the address, and add no step to the history.
 * @param {string} key @param {Values} changes */
function writeAddress(key, changes) {
  const address = new URL(location.href);
  if (isSame(changes, {})) address.searchParams.delete(key);
  else address.searchParams.set(key, JSON.stringify(changes));
  try {
    if (address.href !== location.href) history.replaceState(history.state, "", address);
  } catch {
    // A page that a notebook's viewer has put in a sandbox has no address of its own to change.
  }
}

/** Return a function to call at each change. The address follows when the gesture ends or rests.
 * @param {HTMLElement} root @param {string} key @param {() => Values} changes */
export function keepAddress(root, key, changes) {
  let waiting = 0;
  let changed = false; // until then, a link that could not be read is left for the reader to mend
  function write() {
    clearTimeout(waiting);
    if (changed) writeAddress(key, changes());
  }
  for (const type of ["pointerup", "keyup", "click", "change"]) root.addEventListener(type, write);
  addEventListener("popstate", write); // Back within the page leaves the explorer as it is
  return () => {
    changed = true;
    clearTimeout(waiting);
    waiting = setTimeout(write, REST);
  };
}
