"""The one rule for numbers: a value is right if it rounds to the same digits as the true one."""

from decimal import Context, Decimal

from hivcourse.exercises._bank import Exercise, Mistake

_TIE = 1e-12  # a value this near a half, relative to its size, is one but for floating point
_CLOSE = 0.1  # a rounding that moves a value by more, as from 0.52 to 1, may well be a guess
_NEAR = 0.05  # with few digits, a miss of several units in the last is close only within this share

Interval = tuple[float, float]


def _same_figures(value: float, figures: int) -> Interval:
    if value == 0:
        return 0, 0
    context = Context(prec=figures)
    rounded = context.create_decimal(repr(value))
    below, above = context.next_minus(rounded), context.next_plus(rounded)
    return float((below + rounded) / 2), float((rounded + above) / 2)


def _same_decimals(value: float, decimals: int) -> Interval:
    rounded = round(Decimal(repr(value)), decimals)
    half = Decimal(10) ** -decimals / 2
    return float(rounded - half), float(rounded + half)


def intervals(exercise: Exercise, values: list[float]) -> list[Interval]:
    """Return the numbers that count as each value. A half may be rounded either way."""
    if exercise.within:
        return [(value - exercise.within, value + exercise.within) for value in values]
    same = _same_figures if exercise.figures else _same_decimals
    return [
        (same(value - _TIE * abs(value), digits)[0], same(value + _TIE * abs(value), digits)[1])
        for value, digits in zip(values, exercise.figures or exercise.decimals)
    ]


def _too_short(exercise: Exercise, place: int) -> list[float]:
    """Return a true value's roundings to fewer digits than are wanted."""
    value = exercise.answer[place]
    if exercise.figures:
        shorter = [float(f"{value:.{n}g}") for n in range(1, exercise.figures[place])]
    else:
        shorter = [round(value, n) for n in range(-2, exercise.decimals[place])]
    return [short for short in shorter if abs(short - value) <= _CLOSE * abs(value)]


def _last_digit(exercise: Exercise, place: int) -> float:
    """Return the worth of one unit in the last digit that is wanted."""
    if exercise.decimals:
        return 10.0 ** -exercise.decimals[place]
    first_digit = Decimal(repr(exercise.answer[place])).adjusted()
    return 10.0 ** (first_digit + 1 - exercise.figures[place])


def misses(exercise: Exercise, place: int) -> dict[str, list[Interval]]:
    """Return the numbers that miss a true value in each way that can be named, in order."""
    value = exercise.answer[place]
    low, high = intervals(exercise, exercise.answer)[place]
    short = [(number, number) for number in _too_short(exercise, place)]
    unit = _last_digit(exercise, place)
    reach = max(unit, min(9 * unit, _NEAR * abs(value)))
    fractions = [(low, high), *short] if 0 < abs(value) <= 1 else []
    return {
        "short": short,
        "near": [(low - reach, high + reach)],
        "percentage": [(_hundredfold(least), _hundredfold(most)) for least, most in fractions],
    }


def _hundredfold(value: float) -> float:
    return float(100 * Decimal(repr(value)))  # exactly 7 for 0.07


def slips(exercise: Exercise) -> list[Mistake]:
    """Return the wrong answers that any exercise with numbers invites."""
    if exercise.kind != "numbers":
        return []
    answer = exercise.answer
    found = [Mistake(None, [-value for value in answer], "Check the sign.")]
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
