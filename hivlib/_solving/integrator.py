"""Integration of the model in logarithms, one piece of a treatment at a time.

Populations here can fall to 1e-100 and come back, far below any absolute tolerance. In
logarithms they keep their relative accuracy, and cannot go negative. A population of exactly
zero has logarithm -inf and is left out of the system for as long as nothing feeds it.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib._numerics import IntegrationError, lsoda
from hivlib._solving.pieces import Pair, Piece
from hivlib.model import Parameters, State

Reward = Callable[..., float] | None  # of the state and the efficacies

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
_THROUGH_ZERO = -1e40  # no decay takes a logarithm this low, but a fall through zero does
_INSTANT = 1e-13  # days
# Nearer to 1 than this, 1 - u is mostly rounding noise, which an integrator cannot follow.
_ALMOST_ONE = 1 - 1e-12


def integrate(
    params: Parameters, initial: State, times: Array, pieces: list[Piece], reward: Reward = None
) -> tuple[Array, float]:
    """Return the populations on `times`, a row each, and J, the integral of `reward(state, u)`."""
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
    params: Parameters, pieces: list[Piece], start: Array, days: Array, reward: Reward
) -> tuple[Array, float]:
    """Return the logarithms on `days`, and J, starting the integrator afresh on each piece."""
    tolerance = _CAREFUL if reward is None else _SCORING
    logs, J = np.empty((len(days), 5)), 0.0
    ends = [piece.start for piece in pieces[1:]] + [days[-1]]
    for piece, end in zip(pieces, ends):
        if end == piece.start:
            continue
        inside = slice(*np.searchsorted(days, [piece.start, end], side="right"))
        stops = np.append(days[inside], end)
        path, earned, _ = _cross(params, piece, start, stops, reward, tolerance)
        logs[inside], start = path[:-1], path[-1]
        J += earned
    return logs, J


def _cross(
    params: Parameters, piece: Piece, start: Array, days: Array, reward: Reward, tolerance: float
) -> tuple[Array, float, int]:
    """Cross one piece, to the last of `days`. Return the logarithms on them, J and the steps."""
    from hivlib._solving import logarithms  # it loads SymPy

    start = _seeded(params, start, piece, logarithms.inflows())
    present = np.flatnonzero(start > -np.inf).tolist()
    logs = np.full((len(days), 5), -np.inf)
    tolerance = _QUICK if piece.noisy else tolerance
    unknowns, rtol = start[present], [_RELATIVE] * len(present)
    if reward is not None:  # J is one more unknown
        unknowns, rtol = np.append(unknowns, 0.0), [*rtol, tolerance]
    if not unknowns.size:
        return logs, 0.0, 0

    slope = _slope(logarithms.compiled(tuple(present), reward is not None), params, piece, reward)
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
    except (IntegrationError, ArithmeticError) as error:
        raise _failure(piece, days[-1]) from error
    reached = path[:, : len(present)]
    if ((reached >= logarithms.CEILING) | (reached < _THROUGH_ZERO)).any():
        raise _failure(piece, days[-1])
    logs[:, present] = reached[np.searchsorted(clock, days - piece.start)]
    return logs, 0.0 if reward is None else float(path[-1, -1]), steps


def _failure(piece: Piece, end: float) -> IntegrationError:
    return IntegrationError(
        f"The integration failed between days {piece.start:g} and {end:g}. A population may be "
        "growing without bound (check for rates of zero), or a rate may be extremely large. "
        "If an edit of `derivatives` lets a population reach zero, use hivlib.control.Problem."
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


def _seeded(params: Parameters, start: Array, piece: Piece, inflows: Any) -> Array:
    """Add what flows into each population in the first instant.

    A population that is fed while at or near zero has a logarithm of unbounded slope. One
    instant's inflow makes the slope finite, and is too little to change anything else.
    """
    logs, dose = start.tolist(), _efficacies(piece, 0.0)
    if callable(piece.dose):  # a drug that feeds a population may be about to start
        dose = max(dose[0], 1 - _ALMOST_ONE), max(dose[1], 1 - _ALMOST_ONE)
    rates = [(i, rate(*vars(params).values(), *dose), sources) for i, rate, sources in inflows]
    for i, rate, sources in rates * len(rates):  # one inflow may start another
        if rate:
            inflow = math.log(abs(rate)) + math.log(_INSTANT)
            logs[i] = max(logs[i], inflow + sum(n * logs[j] for j, n in sources.items()))
    return np.array(logs)


def _slope(system: Any, params: Parameters, piece: Piece, reward: Reward) -> Any:
    """Return the right-hand side for LSODA."""
    rates = vars(params).values()
    if callable(piece.dose):
        return lambda s, t: system(*rates, *_efficacies(piece, t), reward)(s, t)
    return system(*rates, *piece.dose, reward)
