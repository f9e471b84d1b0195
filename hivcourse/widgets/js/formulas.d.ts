// Written by hivcourse/widgets/_javascript.py when a script is linked, from hivlib.steady_states.

export const thresholdFormulas: Formula;
export const equilibriumFormulas: Formula;
export const characteristic: Formula;
