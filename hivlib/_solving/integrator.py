"""Integration of the model in logarithms, one piece of a treatment at a time.

Populations here can fall to 1e-100 and come back, far below any absolute tolerance. In
logarithms they keep their relative accuracy, and cannot go negative. A population of exactly
zero has logarithm -inf and is left out of the system for as long as nothing feeds it.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from hivlib._checks import Array
from hivlib._numerics import IntegrationError, lsoda
from hivlib._solving.pieces import Pair, Piece, split_at_jumps
from hivlib.model import Parameters, State, derivatives
from hivlib.treatments import RESOLUTION

Reward = Callable[..., float]  # of the state and the efficacies

# Absolute tolerances on the logarithms. Troughs and long oscillations can magnify a step's error
# a millionfold, so the quick one is trusted only on a calm run, which turns out to have neither.
_QUICK = 2e-8
_SCORING = 1e-10
_CAREFUL = 1e-11
_RELATIVE = 1e-13  # about the least that LSODA takes; a logarithm's size should not matter
_CALM_STEPS = 1000  # more than this means many oscillations
_CALM_RISE = 10.0  # a logarithm whose rises add up to more has come out of a trough
_WATCHED_DAYS = 100  # on which those rises are measured, however few days are reported

_MAX_STEPS = 5_000_000  # between two reported days
_FIRST_CHANGE = 1e-5  # in any logarithm, on the first step; LSODA's own guess can overflow
_CEILING = 200  # on an exponent, so that a wild trial step cannot overflow
_INSTANT = 1e-13  # days
# Nearer to 1 than this, 1 - u is mostly rounding noise, which an integrator cannot follow.
_ALMOST_ONE = 1 - 1e-12
# What flows into x, v and y is a constant times these sources: nothing, y, and x and v.
_SOURCES = {0: (), 2: (1,), 1: (0, 2)}


class _Crossing(NamedTuple):
    logs: Array  # a row for each day
    J: float
    steps: int


def integrate(
    params: Parameters,
    initial: State,
    times: Array,
    treatment: Any,
    reward: Reward | None = None,
    resolution: float = RESOLUTION,
) -> tuple[Array, float]:
    """Return the populations on `times`, a row each, and J, the integral of `reward(state, u)`."""
    pieces, _ = split_at_jumps(treatment, times[-1], resolution)
    return integrate_pieces(params, initial, times, pieces, reward)


def integrate_pieces(
    params: Parameters,
    initial: State,
    times: Array,
    pieces: list[Piece],
    reward: Reward | None = None,
) -> tuple[Array, float]:
    """As `integrate`, for a treatment that is already split."""
    states = np.repeat(np.array(initial, dtype=float)[:, None], len(times), axis=1)
    later = times > 0  # day 0 keeps the start, which a logarithm would round
    if not later.any():
        return states, 0.0
    start = np.array([math.log(s) if s else -math.inf for s in initial])
    logs, J = None, 0.0
    if reward is None and len(pieces) == 1 and not callable(pieces[0].dose):
        logs = _if_calm(params, pieces[0], start, times[later])
    if logs is None:
        logs, J = _cross_all(params, pieces, start, times[later], reward)
    with np.errstate(under="ignore"):
        states[:, later] = np.exp(logs.T)
    return states, J


def _if_calm(params: Parameters, piece: Piece, start: Array, days: Array) -> Array | None:
    """Return the logarithms on `days` at the quick tolerance, or None if they may be off."""
    watched = np.union1d(days, np.linspace(0, days[-1], _WATCHED_DAYS + 1)[1:])
    logs, _, steps = _cross(params, piece, start, watched, None, _QUICK)
    changes = np.diff(logs[:, logs[0] > -np.inf], axis=0)
    rises = changes.clip(min=0).sum(axis=0)
    if steps > _CALM_STEPS or (rises > _CALM_RISE).any():
        return None
    return logs[np.searchsorted(watched, days)]


def _cross_all(
    params: Parameters, pieces: list[Piece], start: Array, days: Array, reward: Reward | None
) -> tuple[Array, float]:
    """Return the logarithms on `days`, and J, starting the integrator afresh on each piece."""
    tolerance = _CAREFUL if reward is None else _SCORING
    logs, J = np.empty((len(days), 5)), 0.0
    ends = [piece.start for piece in pieces[1:]] + [days[-1]]
    for piece, end in zip(pieces, ends):
        if end == piece.start:
            continue
        inside = slice(*np.searchsorted(days, [piece.start, end], side="right"))
        crossing = _cross(params, piece, start, np.append(days[inside], end), reward, tolerance)
        logs[inside] = crossing.logs[:-1]
        start = crossing.logs[-1]
        J += crossing.J
    return logs, J


def _cross(
    params: Parameters,
    piece: Piece,
    start: Array,
    days: Array,
    reward: Reward | None,
    tolerance: float,
) -> _Crossing:
    """Integrate one piece from the logarithms `start`. The last of `days` is its end."""
    start = _seeded(params, start, _efficacies(piece, 0.0))
    present = np.flatnonzero(start > -np.inf).tolist()
    logs = np.full((len(days), 5), -np.inf)
    tolerance = _QUICK if piece.noisy else tolerance
    unknowns, rtol = start[present], [_RELATIVE] * len(present)
    if reward is not None:  # J is one more unknown
        unknowns, rtol = np.append(unknowns, 0.0), [*rtol, tolerance]
    if not unknowns.size:
        return _Crossing(logs, 0.0, 0)

    slope = _slope(params, piece, tuple(present), reward)
    speed = np.abs(slope(unknowns, 0.0)[: len(present)]).max(initial=1.0)
    clock, landings = _clock(piece, days)
    options = {
        "tcrit": landings,
        "h0": min(_FIRST_CHANGE / speed, clock[1]),
        "hmax": piece.longest_step,
        "mxstep": _MAX_STEPS,
    }
    try:
        path, steps = lsoda(slope, unknowns, clock, rtol=rtol, atol=tolerance, **options)
    except IntegrationError as error:
        raise _failure(piece, days[-1]) from error
    if (path[:, : len(present)] >= _CEILING).any():
        raise _failure(piece, days[-1])
    logs[:, present] = path[np.searchsorted(clock, days - piece.start), : len(present)]
    return _Crossing(logs, 0.0 if reward is None else float(path[-1, -1]), steps)


def _failure(piece: Piece, end: float) -> RuntimeError:
    return RuntimeError(
        f"The integration failed between days {piece.start:g} and {end:g}. A population may be "
        "growing without bound (check for rates of zero), or a rate may be extremely large."
    )


def _clock(piece: Piece, days: Array) -> tuple[Array, Array | None]:
    """Return the times to report on, and those that no step may cross.

    They count from the piece's start: tiny first steps would be lost when added to a late day.
    """
    clock = np.append(0.0, days - piece.start)
    if not callable(piece.dose):
        return clock, None
    if piece.corners is None:
        return clock, clock[-1:]
    inside = slice(*np.searchsorted(piece.corners, [piece.start, days[-1]], side="right"))
    clock = np.union1d(clock, piece.corners[inside] - piece.start)
    return clock, clock[1:]


def _efficacies(piece: Piece, t: float) -> Pair:
    """Return the efficacies at a time on the piece's clock."""
    if not callable(piece.dose):
        return piece.dose
    u1, u2 = piece.dose(piece.start + t)
    perfect1, perfect2 = piece.perfect
    return 1 if perfect1 else min(u1, _ALMOST_ONE), 1 if perfect2 else min(u2, _ALMOST_ONE)


def _seeded(params: Parameters, logs: Array, dose: Pair) -> Array:
    """Add what flows into x, y and v in the first instant.

    A population that is fed while at or near zero has a logarithm of unbounded slope. One
    instant's inflow makes the slope finite, and is too little to change anything else.
    """
    logs = logs.copy()
    for i, sources in _SOURCES.items():
        one_of_each = [float(j in sources) for j in range(5)]
        constant = derivatives(params, one_of_each, dose)[i]
        if constant > 0:
            inflow = math.log(constant) + math.log(_INSTANT) + sum(logs[j] for j in sources)
            logs[i] = max(logs[i], inflow)
    return logs


def _slope(
    params: Parameters, piece: Piece, present: tuple[int, ...], reward: Reward | None
) -> Callable[[Array, float], Any]:
    """Return the right-hand side for LSODA."""
    system = _compiled(present, scored=reward is not None)
    rates = vars(params).values()
    if callable(piece.dose):
        return lambda s, t: system(*rates, *_efficacies(piece, t), reward)(s, t)
    return system(*rates, *piece.dose, reward)


# LSODA spends its time in `slope`, so that is written out as plain arithmetic on floats, with all
# that depends only on the rates computed beforehand.
_TEMPLATE = """
def system({rates}, u1, u2, reward):
    {constants}
    def slope(s, t):
        {unknowns}, = s.tolist()
        return {slopes},
    return slope
"""


@cache
def _compiled(present: tuple[int, ...], *, scored: bool) -> Callable[..., Callable[..., Any]]:
    """Fill in the template for the populations present, and for J too if `scored`."""
    from hivlib import symbolic  # these two load SymPy
    from hivlib._solving import logarithms

    constants: list[str] = []
    slopes = []
    for i in present:
        terms = []
        for coefficient, exponent in logarithms.terms(i, present):
            name = f"k{len(constants)}"
            constants.append(f"{name} = {coefficient}")
            terms.append(name if exponent == 0 else f"{name} * {_exp(exponent)}")
        slopes.append(" + ".join(terms))
    unknowns = [str(logarithms.LOGS[i]) for i in present]
    if scored:
        state = [_exp(log) if i in present else "0" for i, log in enumerate(logarithms.LOGS)]
        slopes.append(f"reward(({', '.join(state)}), (u1, u2))")
        unknowns.append("J")
    source = _TEMPLATE.format(
        rates=", ".join(map(str, vars(symbolic.params).values())),
        constants="; ".join(constants),
        unknowns=", ".join(unknowns),
        slopes=", ".join(slopes),
    )
    namespace: dict[str, Any] = {"exp": math.exp}
    exec(source, namespace)
    return namespace["system"]


def _exp(exponent: object) -> str:
    """Write exp(min(exponent, ceiling)), without the cost of calling min."""
    return f"exp(e if (e := {exponent}) < {_CEILING} else {_CEILING})"
