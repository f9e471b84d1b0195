// The browser's part in book.py.
"use strict";

window.MathJax = {
  options: { enableMenu: false, processHtmlClass: "tex2jax_process|mathjax_process|math" },
  chtml: { matchFontHeight: false, scale: 1.02 },
};

const SMALLEST = 0.6; // a formula or table may shrink to this share of its size, and no further

/** Return the width that an element has to itself. */
function room(element) {
  const box = element.parentElement.closest("p, li, dd, div, section");
  const number = box.querySelector(":scope > .eqno");
  return box.clientWidth - (number ? number.offsetWidth + 12 : 0);
}

/** Typeset, shrink what is too wide, and list whatever would still print wrongly. */
window.layOut = async () => {
  await MathJax.startup.promise;
  document.body.getBoundingClientRect(); // lay out once, so that the fonts are asked for
  await document.fonts.ready;
  const faults = [];
  const report = (element, fault) =>
    faults.push(`${element.closest("[id]").id}: ${fault}: ${element.textContent.slice(0, 60)}`);

  const blocks = [...document.querySelectorAll("article :is(mjx-container:not(table *), table)")];
  const scales = blocks.map((block) => {
    const content = block.matches("table") ? block : block.firstElementChild;
    return room(block) / content.getBoundingClientRect().width;
  });
  blocks.forEach((block, i) => {
    if (scales[i] < SMALLEST) report(block, "too wide for the page, so break it");
    if (scales[i] < 1) block.style.zoom = 0.99 * scales[i];
  });

  const edge = document.body.getBoundingClientRect().right + 1;
  for (const element of document.querySelectorAll("article :is(p, pre, table, img, mjx-math, dt)")) {
    const box = element.getBoundingClientRect();
    const spill = element.matches("p, pre, dt") ? element.scrollWidth - element.clientWidth : 0;
    if (box.right + spill > edge + 2) report(element, "runs into the margin");
  }
  for (const error of document.querySelectorAll("mjx-merror")) report(error, "faulty formula");
  for (const image of document.images) if (!image.naturalWidth) report(image, "missing picture");
  for (const link of document.querySelectorAll("a[href^='#']")) {
    if (!document.getElementById(link.getAttribute("href").slice(1))) report(link, "dead link");
  }
  return faults;
};

window.contents = () =>
  [...document.querySelectorAll("nav > a")].map((link) => ({
    chapter: link.matches(".h1"),
    target: link.getAttribute("href").slice(1),
    title: link.querySelector(".entry").textContent,
  }));

window.numberContents = (numbers) =>
  document.querySelectorAll("nav .page").forEach((cell, i) => (cell.textContent = numbers[i]));
