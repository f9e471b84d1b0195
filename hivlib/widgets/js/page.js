// An explorer on a page with no kernel. Its settings travel in the address, as ?infection={...}.

import { checkValues, DEFAULTS, differences } from "./settings.js";
import { Shell } from "./shell.js";
import { SPEC } from "./spec.js";
import { STYLESHEET } from "./stylesheet.js";
import { element } from "./text.js";

const LONGEST_LINK = 4000; // characters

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

function startOne(explorer, root, key) {
  const start = { ...DEFAULTS, ...JSON.parse(root.dataset.start) };
  const solutions = JSON.parse(root.querySelector(".hiv-solutions").textContent);
  root.id = `explorer-${key}`;
  function link(values) {
    const address = new URL(location.href);
    address.search = new URLSearchParams({ [key]: JSON.stringify(differences(values, start)) });
    address.hash = root.id;
    return address.href;
  }
  const shell = new Shell(root, explorer, { start, solutions, link });
  try {
    shell.jump(readLink(key));
  } catch (fault) {
    shell.tell(
      `The settings in this link could not be read: ${fault.message}. These are the defaults.`,
    );
  }
}

export function startOnPage(explorer) {
  if (!document.getElementById("hiv-stylesheet")) {
    document.head.append(element("style", { id: "hiv-stylesheet" }, STYLESHEET));
  }
  document.querySelectorAll(`.hiv-explorer[data-kind="${SPEC.kind}"]`).forEach((root, i) => {
    if (!root.explorer) startOne(explorer, root, i ? `${SPEC.kind}-${i + 1}` : SPEC.kind);
  });
}
