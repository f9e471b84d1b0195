// answer_boxes.py writes this module: for each page's address, the exercises that have a box.
export const CHAPTERS: Record<string, string[]>;
