"""The one rule for numbers: a value is right if it rounds to the same digits as the true one."""

from decimal import Context, Decimal

from hivcourse.exercises._bank import Exercise, Mistake

_TIE = 1e-12  # a value this near a half, relative to its size, is one but for floating point
_CLOSE = 0.1  # a rounding that moves a value by more, as from 0.52 to 1, may well be a guess


def _same_figures(value: float, figures: int) -> tuple[float, float]:
    if value == 0:
        return 0, 0
    context = Context(prec=figures)
    rounded = context.create_decimal(repr(value))
    below, above = context.next_minus(rounded), context.next_plus(rounded)
    return float((below + rounded) / 2), float((rounded + above) / 2)


def _same_decimals(value: float, decimals: int) -> tuple[float, float]:
    rounded = round(Decimal(repr(value)), decimals)
    half = Decimal(10) ** -decimals / 2
    return float(rounded - half), float(rounded + half)


def intervals(exercise: Exercise, values: list[float]) -> list[tuple[float, float]]:
    """Return the numbers that count as each value. A half may be rounded either way."""
    if exercise.within:
        return [(value - exercise.within, value + exercise.within) for value in values]
    same = _same_figures if exercise.figures else _same_decimals
    return [
        (same(value - _TIE * abs(value), digits)[0], same(value + _TIE * abs(value), digits)[1])
        for value, digits in zip(values, exercise.figures or exercise.decimals)
    ]


def too_short(exercise: Exercise) -> list[list[float]]:
    """Return, for each true value, its roundings to fewer digits than are wanted."""
    found = []
    for value, wanted in zip(exercise.answer, exercise.figures or exercise.decimals):
        if exercise.figures:
            shorter = [float(f"{value:.{n}g}") for n in range(1, wanted)]
        else:
            shorter = [round(value, n) for n in range(-2, wanted)]
        found.append([short for short in shorter if abs(short - value) <= _CLOSE * abs(value)])
    return found


def slips(exercise: Exercise) -> list[Mistake]:
    """Return the wrong answers that any exercise with numbers invites."""
    if exercise.kind != "numbers":
        return []
    answer = exercise.answer
    found = [Mistake(None, [-value for value in answer], "Check the sign.")]
    if all(abs(value) <= 1 for value in answer):
        percentages = [100 * value for value in answer]
        found.append(Mistake(None, percentages, "Give fractions, not percentages."))
    if len(answer) > 1:
        found.append(Mistake(None, answer[::-1], "Check the order."))
    return found


def precisions(exercise: Exercise) -> list[str]:
    """Word the digits that are wanted of each value."""

    def counted(n: int, noun: str) -> str:
        return f"to {n} {noun}" if n == 1 else f"to {n} {noun}s"

    whole = "to the nearest whole number"
    figures = [counted(n, "significant figure") for n in exercise.figures]
    return figures or [counted(n, "decimal place") if n else whole for n in exercise.decimals]


def instruction(exercise: Exercise) -> str:
    """Return the sentence that asks for the digits, or "" if the answer has none."""
    wanted = precisions(exercise)
    if not wanted:
        return ""
    if exercise.kind == "function":
        return f"Leave the function's results unrounded. They are compared {wanted[0]}."
    if len(set(wanted)) > 1:
        sentence = f"Give the numbers, in order, {', '.join(wanted[:-1])} and {wanted[-1]}."
    else:
        sentence = f"Give {'each' if len(wanted) > 1 else 'the'} number {wanted[0]}."
    if exercise.within:
        sentence += f" Random draws differ, so the check allows {exercise.within} either way."
    return sentence
