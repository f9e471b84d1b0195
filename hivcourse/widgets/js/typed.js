// Numbers as people type them, and as a box shows them.

const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/; // 4,000 but not 0,001
const SPACED = /^[+-]?[1-9]\d{0,2}(\s\d{3})+([.,]\d*)?$/; // 4 000
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;
const PARTS = /^(.*?)\s*(?:(?:e|[×x*]\s*10\s*(?:\^|\*\*))\s*([+-]?\d+))?\s*(%?)$/i;
const LONGEST = 40; // characters: twice what a float can tell apart

/** Write 10⁻⁴ as 10^-4. @param {string} text */
const lowered = (text) => text.replace(/[⁻⁰¹²³⁴-⁹]+/, (power) => `^${power.normalize("NFKC")}`);

/**
 * The number in `text`, or NaN. It may be written 4000, 4,000, 4 000, 0,52, 1e-4, 2×10^3 or 40 %.
 * A comma groups thousands where it can, and is otherwise a decimal point.
 * @param {string} text
 */
export function readNumber(text) {
  if (text.length > LONGEST) return NaN;
  const plain = lowered(text.trim()).replaceAll("−", "-");
  const [, written = "", power = "0", percent] = PARTS.exec(plain.replace(/^10\^/, "1e")) ?? [];
  const joined = SPACED.test(written) ? written.replace(/\s/g, "").replace(",", ".") : written;
  const digits = GROUPED.test(joined) ? joined.replaceAll(",", "") : joined.replace(",", ".");
  return DECIMAL.test(digits) ? Number(`${digits}e${Number(power) - (percent ? 2 : 0)}`) : NaN;
}

/** A value in full, but for the rounding error in its last digits. @param {number} value */
export function showNumber(value, figures = 14) {
  const clean = Number(value.toPrecision(figures));
  return clean !== 0 && Math.abs(clean) < 1e-4 ? clean.toExponential() : String(clean);
}
