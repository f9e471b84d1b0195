// answer_scripts.py writes this module from the bank.
export const BANK: Record<string, import("./types.js").Exercise>;
