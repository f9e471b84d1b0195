// answer_scripts.py writes this module from the patterns in hivcourse/exercises/_naming.py.
export const NAMING_RULES: {
  spelling: string[][];
  loneName: string;
  word: string;
  shortestWord: number;
};
