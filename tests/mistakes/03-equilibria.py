"""Wrong answers to chapter 3, each reached the way a student would reach it."""

from hivlib import Parameters, reproduction_numbers

R0 = reproduction_numbers(Parameters()).R0

MISTAKES = {
    ("critical-efficacy", "percentage"): lambda: 100 * (1 - 1 / R0),
    ("critical-efficacy", "complement"): lambda: 1 / R0,
}
