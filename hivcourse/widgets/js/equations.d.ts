// Written by hivcourse/widgets/_javascript.py when a script is linked, from hivlib.model.

export const derivatives: Formula;
export const logSlopes: Formula;
export const logJacobian: Formula;
