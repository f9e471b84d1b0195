import assert from "node:assert/strict";
import { test } from "node:test";
import { format, formatBeside } from "../../hivcourse/widgets/js/text.js";
import { readNumber, showNumber } from "../../hivcourse/widgets/js/typed.js";

test("a number is read as it was meant", () => {
  for (const [value, ...forms] of [
    [4000, "4000", " 4,000 ", "4 000", "4\u202f000", "4e3", "4E+3", "4 × 10^3", "4*10**3", "4x10³"],
    [1234567.5, "1,234,567.5", "1 234 567,5"],
    [0.52, "0,52", ".52", "52%", "52 %", "+0.52"],
    [0.001, "0,001", "10^-3", "10⁻³", "1e−3"],
    [1.5, "1,5", "1,50"],
    [1234.567, "1 234,567"],
    [-2, "−2", "-2."],
  ]) {
    for (const text of forms) assert.equal(readNumber(text), value, text);
  }
});

test("what is not one number is refused", () => {
  const texts = ["", " ", "abc", "0x1F", "1,2,3", "1.2.3", "4 00", "1e", "e3", "Infinity", "1/2"];
  for (const text of [...texts, "1.000,5", "1".repeat(41)])
    assert.ok(Number.isNaN(readNumber(text)), text);
});

test("a box shows a value in full, and what the page prints can be typed back", () => {
  const shown = [2000.0001, 0.1 + 0.2, 6e-5].map((value) => showNumber(value));
  assert.deepEqual(shown, ["2000.0001", "0.3", "6e-5"]);
  for (const value of [0, 1.3e-4, 1e-9, 2.5e7, -0.25])
    assert.equal(readNumber(format(value)), value);
});

test("a number that is compared with a mark is never rounded onto it", () => {
  const shown = [1.0004, 0.99996, 1, 1 + 1e-15, 2.0833].map((value) => formatBeside(value, 1));
  assert.deepEqual(shown, ["1.0004", "0.99996", "1", "1", "2.08"]);
});
