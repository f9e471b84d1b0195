// Written by hivcourse/widgets/_javascript.py when a script is linked, from the explorer's _derive.

export const DERIVED: Record<string, (...values: number[]) => number[]>;
