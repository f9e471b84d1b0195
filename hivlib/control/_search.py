"""The search: a climb from each start, and a verdict on what the climbs reach."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hivlib.control._collocation import collocate
from hivlib.control._mesh import MAX_INTERVALS, first_mesh, for_control, resolved
from hivlib.control._problem import ConvergenceWarning
from hivlib.control._progress import Report, reporter
from hivlib.control._starts import Control, guessed, off_saddle, starts
from hivlib.control._sweep import sweep
from hivlib.control._system import Failure, Path, System, line

_MAX_ROUNDS = 12
# These four are fractions of the size of J.
_TARGET = 1e-8  # the residual that refinement aims at
_AGREEMENT = 1e-6  # between the optimiser's J and that of a second integration
_STALLED = 2e-7  # a change in J this small on refining the mesh says that little is left to gain
_ACCEPTABLE = 1e-4  # the largest residual that is then accepted


class _Outcome(NamedTuple):
    path: Path
    trouble: str = ""  # why this is not a confirmed local optimum


class _Known(Exception):
    """A climb has come to an optimum that is already known."""


def _close(path: Path, peak: Path) -> bool:
    """Say whether a control is much like a known optimum, and no better."""
    if not -_AGREEMENT < (peak.J - path.J) / peak.size < 1e-2:
        return False
    apart = abs(line(path.clock, peak.mesh, peak.nodes) - path.controls) / peak.widths
    return bool(path.integrals(apart).sum(axis=1).max() < 5e-3 * path.system.duration)


def _same_hill(path: Path, peak: Path) -> bool:
    """Say whether a control is a little below a known optimum, with no valley halfway."""
    if -_AGREEMENT < (peak.J - path.J) / peak.size < 1e-3:
        mesh = np.union1d(path.mesh, peak.mesh)
        nodes = (line(mesh, path.mesh, path.nodes) + line(mesh, peak.mesh, peak.nodes)) / 2
        with suppress(Failure):
            return Path(path.system, mesh, nodes, 1e-8).J > path.J - _AGREEMENT * peak.size
    return False


def _climb(
    system: System,
    method: str,
    control: Control,
    earlier: list[_Outcome],
    report: Callable[..., None],
) -> _Outcome:
    """Optimise, check and refine in turn, until the control is confirmed as a local optimum."""
    peaks = [path for path, trouble in earlier if not trouble]
    mesh, rough = first_mesh(system), 3e-3
    tolerance = 1e-5 if method == "auto" else 1e-6  # its first sweeps only look for the hill
    path = best = off_saddle(resolved(system, mesh, control, rough, tolerance))
    near, lost, failures, previous = False, False, 0, -np.inf

    def watch(latest: Path) -> None:
        report(1 - 0.7**stage)
        if any(_close(latest, peak) for peak in peaks):
            raise _Known

    for stage in range(_MAX_ROUNDS):
        watch(path)
        # Sweeps explore, and collocation finishes. But IPOPT never quite reaches a bound.
        ready = method == "auto" and (near or stage > 1) and not lost and not path.at_cliff
        direct = method == "collocation" or ready
        mesh, nodes, claimed = collocate(path, near) if direct else sweep(path, near, watch)
        try:
            found = Path(system, mesh, nodes, 1e-10 if near else 1e-7)
            error, residual = abs(claimed - found.J) / found.size, found.residual
        except Failure:
            found, error, residual = path, np.nan, np.nan
        best = found if found.J > best.J - _AGREEMENT * best.size else best
        # A small mesh is cheap to improve, and a large one dear.
        slack = 1 / 30 if len(path.steps) <= 70 else 1 if len(path.steps) <= 300 else 10
        stalled, previous = abs(found.J - previous) < slack * _STALLED * found.size, found.J
        # A sweep may stall merely because its line search is stuck, so it is trusted less.
        allowed = _ACCEPTABLE / (1 if direct else 10) if stalled else 3 * slack * _TARGET
        if near and error < _AGREEMENT and residual < allowed:
            return _Outcome(found)
        if not error > 1e-3 and any(_same_hill(found, peak) for peak in peaks):
            raise _Known
        # An optimiser that fails, or loses ground, has usually exploited a coarse mesh.
        if np.isnan(error + residual) or found.J < path.J - 1e-3 * path.size:
            failures, previous = failures + 1, -np.inf
            lost = not (found.J > path.J and np.isfinite(residual))
            found = path if lost else found
            mesh, rough = found.mesh, rough / 4
        else:
            rough /= 4 if near and error > _AGREEMENT else 1
            near, lost = residual < 1e-2, False
            rough = min(rough, 1e-4 if near else 1e-3)
            mesh = for_control(found, max(slack * _TARGET, residual / (1e3 if near else 1.4)))
        # A lesser hill that resists is not worth the whole effort.
        margin = 1e-2 * best.size if len(mesh) < 300 else 0
        lesser = any(other.J > best.J + margin for other, _ in earlier)
        patience = (6 if near and margin else 1) if lesser else (_MAX_ROUNDS if near else 5)
        if failures > 2 or len(mesh) > MAX_INTERVALS or stage >= patience:
            break
        control = partial(line, mesh=found.mesh, nodes=found.nodes)
        with suppress(Failure):
            path = resolved(system, mesh, control, rough, 1e-9 if near else 1e-7)
    cause = "the optimiser failed" if failures > 2 else "it did not settle as the mesh was refined"
    return _Outcome(best, cause)


def _tidied(path: Path) -> Path:
    """Integrate a control in full accuracy, and put it on a bound where IPOPT stops just short."""
    with suppress(Failure):
        if path.tolerance > 1e-10:
            path = Path(path.system, path.mesh, path.nodes)
        wanted = path.pontryagin[0][:, ::4]
        bound = (wanted == path.system.low) | (wanted == path.system.high)
        nodes = np.where(
            bound & (abs(wanted - path.nodes) < 1e-3 * path.widths), wanted, path.nodes
        )
        if (nodes != path.nodes).any():
            tidy = Path(path.system, path.mesh, nodes)
            if (
                tidy.J > path.J - _TARGET * path.size
                and tidy.residual < 2 * path.residual + _TARGET
            ):
                return tidy
    return path


def _rank(outcome: _Outcome) -> float:
    """Put the best first. An unconfirmed control is preferred only if it is clearly better."""
    return 1e-5 * outcome.path.size * bool(outcome.trouble) - outcome.path.J


def _outcomes(system: System, method: str, guess: Any, report: Report) -> list[_Outcome]:
    """Climb from every start; return the best outcome, and then the other distinct optima."""
    controls = starts(system) if guess is None else [guessed(system, guess)]
    outcomes: list[_Outcome] = []
    for i, control in enumerate(controls):

        def tell(part: float, i: int = i) -> None:
            report(0.99 * (i + part) / len(controls), f"start {i + 1} of {len(controls)}")

        with suppress(Failure, _Known):
            outcomes.append(_climb(system, method, control, outcomes, tell))
    outcomes.sort(key=_rank)
    with suppress(Failure, _Known):  # a climb that nearly settled often does so on a fresh mesh
        if outcomes and outcomes[0].trouble and (path := outcomes[0].path).residual < 1e-4:
            again = partial(line, mesh=path.mesh, nodes=path.nodes)
            outcomes.append(_climb(system, method, again, [], lambda _: report(0.99, "once more")))
    outcomes.sort(key=_rank)
    kept = outcomes[:1]
    for outcome in outcomes[1:]:
        if not outcome.trouble and not any(_same_hill(outcome.path, k.path) for k in kept):
            kept.append(outcome)
    return kept


def search(system: System, method: str, guess: Any, progress: Any, finish: Any) -> Any:
    """Return the best result, which `finish` makes from a path and the verdict on it."""
    results, troubles = [], []
    with reporter(progress) as report, np.errstate(all="ignore"):
        try:
            for path, trouble in _outcomes(system, method, guess, report):
                path = _tidied(path)
                result = finish(path, converged=False, residual=path.residual)
                if not abs(result.J - path.J) < 10 * _AGREEMENT * path.size:
                    trouble = trouble or "two integrations disagree about its J"
                results.append(replace(result, converged=not trouble))
                troubles.append(trouble)
        except Failure:
            pass
        if not results:
            raise RuntimeError(
                "No solution was found: a state, an adjoint or the reward blows up or is not a "
                "number. Check the equations, tighten the bounds, or give another guess."
            )
        report(1.0, "done")
    if troubles[0]:
        warnings.warn(
            f"The best control found is not a confirmed optimum: {troubles[0]} (residual "
            f"{results[0].residual:.1g}). J may be unbounded, or the problem too hard for "
            f"method={method!r}. Try another method or guess, tighter bounds or a shorter horizon.",
            ConvergenceWarning,
            stacklevel=3,
        )
    return replace(results[0], others=tuple(other for other in results[1:] if other.converged))
