// An explorer that has been touched has the keyboard, so it passes the lecturer's keys to its deck.

// reveal.js knows a key by its old numeric code. A clicker's blank button sends B or a full stop.
const ALWAYS = { pagedown: 34, pageup: 33, s: 83, b: 66, f: 70 };
const UNLESS_USED = { arrowright: 39, arrowleft: 37, " ": 32, ".": 190 };

function tellDeck(code) {
  parent.postMessage(JSON.stringify({ method: "triggerKey", args: [code] }), "*");
  parent.focus();
}

function isUsed({ key, target }) {
  if (key === ".") return target.matches("input:not([type=range], [type=checkbox])");
  if (key === " ") return target.matches("button, select, summary, [type=checkbox]");
  return target.matches("input:not([type=checkbox]), select, [tabindex]");
}

addEventListener(
  "keydown",
  (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    const code = ALWAYS[key] ?? (isUsed(event) ? undefined : UNLESS_USED[key]);
    if (!code) return;
    event.preventDefault(); // or a slider would take Page Down as a large step
    event.stopPropagation();
    tellDeck(code);
  },
  { capture: true },
);
document.querySelector(".hiv-home").addEventListener("click", () => tellDeck(ALWAYS.pagedown));
