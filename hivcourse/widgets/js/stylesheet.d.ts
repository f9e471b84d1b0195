// Written by hivcourse/widgets/_javascript.py when a script is linked, from css/.

export const STYLESHEET: string;
