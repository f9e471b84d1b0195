// An explorer on a page with no kernel.

import { keepAddress, linkTo, readAddress } from "./address.js";
import { DEFAULTS, differences, isSame } from "./settings.js";
import { Shell } from "./shell.js";
import { SPEC } from "./spec.js";
import { STYLESHEET } from "./stylesheet.js";
import { element } from "./text.js";

/** @param {Explorer} explorer @param {HTMLElement} root @param {string} key */
function startOne(explorer, root, key) {
  const initial = { ...DEFAULTS, ...JSON.parse(root.dataset.start ?? "{}") };
  const solutions = JSON.parse(root.querySelector(".hiv-solutions")?.textContent ?? "{}");
  const home = root.closest(".hiv-alone")?.querySelector(".hiv-home");
  const alone = Boolean(home);
  root.id = `explorer-${key}`;
  const implied = explorer.impliedByLinks ?? {};
  const changes = () => ({
    ...differences(shell.values, initial),
    ...differences(shell.values, { ...initial, ...implied }),
  });
  /** @type {Host} */
  const host = { start: initial, solutions, alone, link: () => linkTo(key, changes()) };
  /** @type {Shell} */
  const shell = new Shell(root, explorer, host);
  if (home) shell.actions.append(home);
  try {
    shell.jump(readAddress(key, implied));
  } catch (fault) {
    const reason = /** @type {Error} */ (fault).message;
    shell.tell(`The settings in this link could not be read: ${reason}. These are the defaults.`);
  }
  host.onChange = keepAddress(root, key, () => (isSame(shell.values, initial) ? {} : changes()));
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
