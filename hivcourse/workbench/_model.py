"""The one class that a student meets."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hivcourse.workbench import _drawing
from hivcourse.workbench._equations import Equations, as_names, substitute
from hivcourse.workbench._equilibria import Equilibrium, find_equilibria
from hivcourse.workbench._reproduction import ReproductionNumber, reproduction_number
from hivcourse.workbench._simulation import Run, even_days, integrate
from hivlib import _checks
from hivlib.control import Problem
from hivlib.treatments import RESOLUTION


class Model:
    """Differential equations for populations, with their rates and their start.

    Parameters
    ----------
    equations : a function of ``(k, s, u)``, like `hivlib.derivatives`, that returns the rate of
        change of each state. ``k.beta`` is a rate, ``s`` holds the states and ``u`` the controls.
        It may use arithmetic and NumPy's functions, such as ``np.exp`` and ``np.maximum``.
    params : the value of each rate, by name
    initial : the value of each state on day 0, by name, in the order of ``s``; at most 100
    controls : the names of the controls, in the order of ``u``. Each is an efficacy, from 0 to 1.

    Examples
    --------
    >>> def equations(k, s, u):
    ...     T, I, V = s
    ...     infection = (1 - u[0]) * k.beta * T * V
    ...     return k.lam - k.d * T - infection, infection - k.delta * I, k.p * I - k.c * V
    >>> model = Model(
    ...     equations,
    ...     params={"lam": 1e4, "d": 0.01, "beta": 2e-8, "delta": 1, "p": 2300, "c": 23},
    ...     initial={"T": 1e6, "I": 0, "V": 1e-3},
    ...     controls=("eps",),
    ... )
    >>> model.R0(infected=("I", "V"), new=("beta",)).formula
    beta*lam*p/(c*d*delta)
    >>> model.equilibria()
    [<unstable: T = 1e+06, I = 0, V = 0>, <stable: T = 5e+05, I = 5000, V = 5e+05>]
    >>> round(model.simulate(t_final=3000, treatment=(0.2,)).final["T"])
    625000
    """

    def __init__(
        self,
        equations: Callable[..., Any],
        params: Mapping[str, float],
        initial: Mapping[str, float],
        controls: Sequence[str] = (),
    ) -> None:
        self._equations = Equations(equations, params, initial, controls)

    @property
    def params(self) -> Mapping[str, float]:
        """The rates, by name. `replace` changes them."""
        return MappingProxyType(self._equations.params)

    @property
    def initial(self) -> Mapping[str, float]:
        """The states on day 0, by name. `replace` changes them."""
        return MappingProxyType(self._equations.initial)

    @property
    def controls(self) -> tuple[str, ...]:
        """The names of the controls."""
        return self._equations.controls

    def replace(self, /, **changes: float) -> Self:
        """Return a copy with other rates or another start, as in ``replace(beta=2e-8, V=10)``."""
        params, initial = dict(self.params), dict(self.initial)
        for name, value in changes.items():
            _checks.choice("rate or state", name, [*params, *initial])
            (params if name in params else initial)[name] = value
        return type(self)(self._equations.function, params, initial, self.controls)

    def simulate(
        self,
        *,
        t_final: float | None = None,
        times: ArrayLike | None = None,
        treatment: Any = None,
        resolution: float = RESOLUTION,
    ) -> Run:
        """Solve the equations from day 0.

        Parameters
        ----------
        t_final, times, resolution : as for `hivlib.simulate`
        treatment : an efficacy for each control; a function of the day that returns them; a
            `hivlib.Schedule`, for one control or two; an earlier run; or a solver's result

        Raises
        ------
        ValueError
            If a state goes negative.
        RuntimeError
            If the integration fails, as when a state grows without bound.
        """
        if (t_final is None) == (times is None):
            raise TypeError("Give either t_final, as in t_final=100, or times, as in times=[1, 9].")
        if times is None:
            days = even_days(_checks.horizon("t_final", t_final))
        else:
            days = _checks.days("times", times)
            _checks.horizon("times[-1]", days[-1] or 1)
        return integrate(self._equations, days, treatment, resolution)[0]

    def score(
        self,
        reward: Callable[..., Any],
        *,
        t_final: float,
        treatment: Any = None,
        resolution: float = RESOLUTION,
    ) -> float:
        """Return J, the integral of ``reward(s, u)``, under any treatment that `simulate` takes."""
        _checks.function("reward", reward, "s, u")
        days = np.array([_checks.horizon("t_final", t_final)])
        return integrate(self._equations, days, treatment, resolution, reward)[1]

    def equilibria(self, *, treatment: Any = None) -> list[Equilibrium]:
        """Return all the nonnegative equilibria under a constant treatment.

        They are found by exact algebra if the equations are ratios of polynomials and a few
        seconds suffice. Otherwise they are searched for, and a warning says that some may be
        missing. A line of equilibria is listed once, and also brings a warning.
        """
        formulas = self._equations.formulas(self._equations.doses(treatment))
        found, doubt = find_equilibria(substitute(formulas, self.params), self.initial)
        if doubt:
            message = f"The list may be incomplete: it comes from a search, because {doubt}."
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        if lines := [equilibrium for equilibrium in found if equilibrium.free]:
            message = (
                f"The list has {', and '.join(repr(line)[1:-1] for line in lines)}. Where a run "
                "ends then depends on its start. If a total is conserved, use it to remove a state."
            )
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return found

    def R0(
        self, *, infected: Sequence[str], new: Sequence[str], treatment: Any = None
    ) -> ReproductionNumber:
        """Return R0 under a constant treatment, from the next-generation matrix.

        If several infection-free equilibria attract, it uses the one nearest to the start.

        Parameters
        ----------
        infected : every state that carries infection, latent cells and virions included
        new : the rates at which something uninfected becomes infected, one for each route
        """
        infected = _chosen("infected", infected, "state", self.initial)
        new = _chosen("new", new, "rate", self.params)
        return reproduction_number(self._equations, infected, new, self._equations.doses(treatment))

    def problem(
        self, reward: Callable[..., Any], *, t_final: float, bounds: Any = None, **more: Any
    ) -> Problem:
        """Return the problem of maximising the integral of ``reward(s, u)``, for `control.solve`.

        `bounds` has a pair ``(low, high)`` for each control, by default ``(0, 1)``. Other
        keywords, such as ``constraints``, go to `hivlib.control.Problem`.
        """
        _checks.function("reward", reward, "s, u")
        equations = self._equations
        if not self.controls:
            raise ValueError('The model has no control. Name one, as in controls=("eps",).')
        problem = Problem(
            dynamics=lambda t, s, u: equations(s, u),
            reward=lambda t, s, u: reward(equations.named(s), u),
            initial=list(self.initial.values()),
            t_span=(0, _checks.horizon("t_final", t_final)),
            bounds=[(0, 1)] * len(self.controls) if bounds is None else bounds,
            **more,
        )
        if len(problem.bounds) != len(self.controls):
            raise ValueError(f"bounds must have one pair for each of the controls {self.controls}.")
        return problem

    def plot(
        self,
        result: Any,
        axes: Sequence[Axes] | None = None,
        *,
        names: Sequence[str] | None = None,
        **style: Any,
    ) -> list[Axes]:
        """Draw a run or a solver's result, with a panel for each of `names`: by default, all.

        Pass the axes back in to add another. Other keywords, such as ``label``, go to Matplotlib.
        """
        everything = [*self.initial, *self.controls]
        names = _chosen("names", names or everything, "state or control", everything)
        return _drawing.draw(self._equations, result, axes, names, **style)

    def interact(
        self, *sliders: str, t_final: float = 100, names: Sequence[str] | None = None
    ) -> Any:
        """Return ipywidgets sliders for these rates, starts or controls, over a plot of `names`.

        The run that the sliders began with stays in view, dashed. It needs a running notebook.
        """
        values = {**self.params, **self.initial, **dict.fromkeys(self.controls, 0.0)}
        sliders = _chosen("interact", sliders, "rate, state or control", values)
        shown = _chosen("names", names or list(self.initial), "state", self.initial)
        first = self.simulate(t_final=t_final)

        def redraw(**chosen: float) -> None:
            doses = [chosen.pop(name, 0.0) for name in self.controls]
            run = self.replace(**chosen).simulate(t_final=t_final, treatment=doses)
            axes = self.plot(first, names=shown, color="#777777", linestyle="--", label="at first")
            self.plot(run, axes, names=shown, label="with the sliders")

        return _drawing.sliders(self._equations, {name: values[name] for name in sliders}, redraw)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.initial)}>"


def _chosen(argument: str, names: Any, kind: str, known: Any) -> tuple[str, ...]:
    """Return at least one of the known names, each once."""
    chosen = tuple(_checks.choice(kind, name, known) for name in as_names(argument, names))
    if not chosen:
        raise ValueError(f"{argument} needs the name of a {kind}. Choose from: {', '.join(known)}.")
    return tuple(dict.fromkeys(chosen))
