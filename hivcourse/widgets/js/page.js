// An explorer on a page with no kernel. Its settings travel in the address, as ?infection={...}.

import { checkValues, DEFAULTS, differences } from "./settings.js";
import { Shell } from "./shell.js";
import { SPEC } from "./spec.js";
import { STYLESHEET } from "./stylesheet.js";
import { element } from "./text.js";

const LONGEST_LINK = 4000; // characters

/** @param {string} key */
function readLink(key) {
  const text = new URLSearchParams(location.search).get(key) ?? "{}";
  if (text.length > LONGEST_LINK) throw new Error(`they are over ${LONGEST_LINK} characters long`);
  let values;
  try {
    values = JSON.parse(text);
  } catch {
    throw new Error("the link may have been cut short");
  }
  checkValues(values);
  return values;
}

/** @param {Explorer} explorer @param {HTMLElement} root @param {string} key */
function startOne(explorer, root, key) {
  const initial = { ...DEFAULTS, ...JSON.parse(root.dataset.start ?? "{}") };
  const solutions = JSON.parse(root.querySelector(".hiv-solutions")?.textContent ?? "{}");
  const home = root.closest(".hiv-alone")?.querySelector(".hiv-home");
  const alone = Boolean(home);
  root.id = `explorer-${key}`;
  /** @param {Values} values */
  function link(values) {
    const address = new URL(location.href);
    address.search = `${new URLSearchParams({ [key]: JSON.stringify(differences(values, initial)) })}`;
    address.hash = root.id;
    return address.href;
  }
  const shell = new Shell(root, explorer, { start: initial, solutions, link, alone });
  if (home) shell.actions.append(home);
  try {
    shell.jump(readLink(key));
  } catch (fault) {
    const reason = /** @type {Error} */ (fault).message;
    shell.tell(`The settings in this link could not be read: ${reason}. These are the defaults.`);
  }
  // Some browsers put back what was in a form, after Back, even when they are asked not to.
  addEventListener("pageshow", () => setTimeout(() => shell.showValues()));
}

/** @param {Explorer} explorer */
export function start(explorer) {
  const id = `hiv-stylesheet-${SPEC.kind}`;
  if (!document.getElementById(id)) document.head.append(element("style", { id }, STYLESHEET));
  /** @type {NodeListOf<HTMLElement>} */
  const roots = document.querySelectorAll(`.hiv-explorer[data-kind="${SPEC.kind}"]`);
  roots.forEach((root, i) => {
    if (!("explorer" in root)) startOne(explorer, root, i ? `${SPEC.kind}-${i + 1}` : SPEC.kind);
  });
}
