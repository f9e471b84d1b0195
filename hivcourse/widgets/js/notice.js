// A message to the reader, with any text that was copied. It lies over the sentence until it is
// closed or a value changes, and takes no room of its own, so nothing moves to make way for it.

import { element } from "./text.js";

export class Notice {
  constructor() {
    this.words = element("p", { role: "alert" });
    this.copied = element("textarea", { readonly: "", rows: 2, "aria-label": "Copied text" });
    this.close = element("button", { type: "button" }, "Close");
    this.box = element("div", { class: "hiv-message" }, this.words, this.copied, this.close);
    this.node = element("div", { class: "hiv-notice" }, this.box);
    /** @type {Element | null} what had the keyboard when the message came */
    this.caller = null;
    this.close.addEventListener("click", () => this.dismiss());
    this.show("");
  }

  /** Show some words, as text, or with none show nothing.
   * @param {string} words @param {string} [copied] */
  show(words, copied = "") {
    if (!this.box.contains(document.activeElement)) this.caller = document.activeElement;
    if (this.words.textContent !== words) this.words.textContent = words;
    if (copied) this.copied.value = copied;
    this.copied.toggleAttribute("hidden", !copied);
    this.close.toggleAttribute("hidden", !words);
    this.box.classList.toggle("hiv-spoken", !words); // a screen reader must go on watching it
  }

  /** Close it, and give the keyboard back. */
  dismiss() {
    const { box, caller } = this;
    if (box.contains(document.activeElement) && caller instanceof HTMLElement) {
      caller.focus({ preventScroll: true });
    }
    this.show("");
  }

  /** @param {string} text */
  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      this.show("Copied.", text);
    } catch {
      this.show("Copy this by hand:", text);
      this.copied.focus({ preventScroll: true });
      this.copied.select();
    }
  }
}
