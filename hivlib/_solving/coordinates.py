"""The coordinates in which the solver sees the HIV model.

They are log x; a measure of the share of the infection that is y; the logarithm of the whole
infection, y + v / ratio; log z and log w. Any further states follow these five, unchanged.

Logarithms keep a deep trough accurate, so that an optimiser cannot round an infection away. But y
or v alone may be zero, so the second coordinate is log(1 - reach × share), with a reach just below
one. In a violent infection there is little virus for each infected cell. The reach is then so near
one that this is log v, in effect, and an optimiser cannot make v negative.
"""

import math
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib.model import Parameters, State, derivatives

INFECTION = 2  # the coordinate that is the logarithm of the whole infection

_FEW_CELLS = 1e-3  # x that starts below this part of its usual size is shifted before its logarithm
_MARGIN = 0.05  # a cubic may take the share of y about this far below zero
_MOST_VIOLENT = 1e9  # beyond this, one minus the reach would keep too few digits
_FLOOR = 1e-60  # added to a population, so that its rate per head is defined when it underflows
_TRACE = 1e-3  # a population below this is too small to divide by, unless it matters to J
_MATTERS = 1e-7  # as a part of J


class Coordinates:
    """The change of coordinates that suits one patient."""

    def __init__(self, params: Parameters, initial: State, t_final: float) -> None:
        from hivlib import symbolic

        symbolic.equations(treated=True)  # it refuses an edit whose result could not be checked
        k = self.params = params
        usual_x = k.lam * min(t_final, 1 / k.d if k.d else math.inf) or initial.x or 1.0
        self.shift = max(0.0, _FEW_CELLS * usual_x - initial.x)
        self.ratio = k.a * k.N / (k.mu + k.a) if k.a * k.N else 1.0  # a typical v / y
        infection = initial.y + initial.v / self.ratio
        # A population that starts at zero stays there. Its logarithm is held at a dummy value.
        self.present = [size > 0 for size in (infection, initial.z, initial.w)]
        sizes = np.array([True, self.present[0], *self.present], dtype=float)
        if np.compress(sizes == 0, derivatives(k, sizes, (0.5, 0.5))).any():
            raise NotImplementedError(
                "`derivatives` has been edited to feed a population that starts at zero. Give it "
                "a small positive start, or use hivlib.control.Problem."
            )
        logs = [math.log(size or 1) for size in (infection, initial.z, initial.w)]
        violence = k.beta * max(usual_x, initial.x) * self.ratio / (k.a + k.mu or 1)
        self.reach = 1 - 1 / (2 + min(violence, _MOST_VIOLENT))
        mix = math.log1p(-self.reach * initial.y / (infection or 1))
        self.initial = [math.log(initial.x + self.shift), mix, *logs]

    def box(self, count: int) -> Array:
        """Return limits that `count` true states never reach."""
        box = np.tile([-np.inf, np.inf], (count, 1))
        box[1, 1] = _MARGIN
        return box

    def _share(self, s: Any) -> Any:
        return -np.expm1(s[1]) / self.reach

    def _sizes(self, s: Any) -> list[Any]:
        return [present * np.exp(log) for log, present in zip(s[2:5], self.present)]

    def populations(self, s: Any) -> list[Any]:
        """Return x, y, v, z and w, and any further states."""
        x, share = np.exp(s[0]) - self.shift, self._share(s)
        infection, z, w = self._sizes(s)
        return [x, share * infection, self.ratio * (1 - share) * infection, z, w, *s[5:]]

    def rates(self, s: Any, u: Any) -> list[Any]:
        """Return the rates of change of the five coordinates."""
        x, share = np.exp(s[0]) - self.shift, self._share(s)
        infection, z, w = (size + _FLOOR for size in self._sizes(s))
        y, v = share * infection, self.ratio * (1 - share) * infection
        dx, *changes = derivatives(self.params, (x, y, v, z, w), u)
        dy, dv, dz, dw = (d / size for d, size in zip(changes, (infection, infection, z, w)))
        growth = dy + dv / self.ratio
        infected, has_z, has_w = self.present
        return [
            dx * np.exp(-s[0]),
            infected * self.reach * (share * growth - dy) * np.exp(-s[1]),
            infected * growth,
            has_z * dz,
            has_w * dw,
        ]

    def chain_rule(self, s: Array, adjoints: Array, size_of_J: float) -> Array:
        """Turn the coordinates' adjoints into the populations', with NaN where that is unsafe."""
        of_x, of_mix, of_infection, of_z, of_w = adjoints[:5]
        infection, z, w = self._sizes(s)
        share = self._share(s)
        of_share = -self.reach * np.exp(-s[1]) * of_mix
        of_y = of_infection + (1 - share) * of_share
        of_v = (of_infection - share * of_share) / self.ratio
        gains = np.array([of_y, of_v, of_z, of_w])
        sizes = np.array([infection, infection, z, w])
        known = (sizes > _TRACE) | (abs(gains) > _MATTERS * size_of_J)
        return np.vstack([of_x * np.exp(-s[0]), np.where(known, gains / sizes, np.nan)])
