// answer_boxes.py writes this module from hivlib's bank.
export const BANK: Record<string, import("./types.js").Exercise>;
