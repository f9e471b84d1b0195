// answer_scripts.py writes this module from the patterns in hivcourse/exercises/_naming.py.
export const SPELLING: string[][];
