// Start a deck: typeset it, and hand it to reveal.js.

/** The speaker's window has no MathJax, so the notes get MathML, which a browser sets itself. */
async function typesetNotes() {
  for (const formula of document.querySelectorAll(".notes .math")) {
    const [, opening, tex] = formula.textContent.match(/\\([([])(.*)\\[)\]]/s) ?? [];
    if (!tex) continue;
    const number = formula.querySelector(".eqno") ?? "";
    formula.innerHTML = await window.MathJax.tex2mmlPromise(tex, { display: opening === "[" });
    formula.prepend(number);
  }
  // Chromium ignores these two attributes of MathML.
  for (const letter of document.querySelectorAll(".notes [mathvariant=bold]")) {
    letter.style.fontWeight = "bold";
  }
  for (const cell of document.querySelectorAll(".notes [columnalign^='right left'] > * > mtd")) {
    const column = [...cell.parentElement.children].indexOf(cell);
    cell.style.cssText = `text-align: -webkit-${column % 2 ? "left" : "right"}; padding: 0.2em 0`;
  }
}

/** An explorer in full screen hides the deck, so it gives way when the deck moves or is blanked. */
function uncover() {
  if (document.fullscreenElement?.matches("iframe")) document.exitFullscreen();
}

async function start() {
  const deck = document.querySelector(".deck");
  await window.MathJax.typesetPromise([...document.querySelectorAll(".frame")]);
  await typesetNotes();
  deck.getBoundingClientRect(); // lay out once, so that the fonts are asked for
  await document.fonts.ready;
  deck.classList.add("typeset");
  if (new URLSearchParams(location.search).has("print")) return;
  deck.classList.add("reveal");
  window.offerRoutes();
  await window.Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    controls: false,
    hash: true,
    scrollActivationWidth: 0, // the speaker's small previews must stay slides
    slideNumber: "c/t",
    transition: "none",
    plugins: [window.RevealNotes],
  });
  for (const event of ["slidechanged", "paused", "overviewshown"]) window.Reveal.on(event, uncover);
}

window.MathJax = {
  options: { enableMenu: false, menuOptions: { settings: { inTabOrder: false } } },
  chtml: { matchFontHeight: false },
  startup: { typeset: false, pageReady: start },
};
