"""What the explorers share: traits, presets, and a form for pages with no kernel."""

from functools import partial
from typing import Any, ClassVar, Literal

import traitlets
from anywidget import AnyWidget
from matplotlib.figure import Figure

from hivcourse.widgets import _edits, _javascript, _pictures
from hivcourse.widgets._controls import Control
from hivcourse.widgets._page_form import Form, WithPageForm
from hivlib import _checks
from hivlib.model import MEANINGS, UNITS, Parameters, State


class Explorer(WithPageForm, AnyWidget):
    """The base of the explorers. Each control is a trait that Python can read and set.

    Parameters
    ----------
    params : the rates; the paper's by default
    initial : the populations on day 0, for an explorer that has a start
    preset : the name of a preset to begin with
    **values : any control, by the name of its trait

    Examples
    --------
    >>> from hivcourse.widgets import InfectionExplorer
    >>> explorer = InfectionExplorer(preset="E1", u1=0.2)
    >>> explorer.parameters.N, explorer.treatment
    (1100.0, (0.2, 0.0))
    """

    _kind: ClassVar[str]  # the name of its files in js/ and css/, its page and its links
    _title: ClassVar[str]
    _question: ClassVar[str]  # what it lets a reader find out
    _alt: ClassVar[str]
    _groups: ClassVar[dict[str, str]]  # the controls in view (""), and those under each fold
    _presets: ClassVar[dict[str, tuple[str, dict[str, Any]]]]  # name: (label, changes)
    # What it takes from hivlib's model. If an edit has spoilt that, it shows a notice instead.
    _needs: ClassVar[Literal["closed forms", "equations", "nothing"]] = "closed forms"
    _start = traitlets.Dict().tag(sync=True)
    _solutions = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        params: Parameters | None = None,
        initial: State | None = None,
        *,
        preset: str | None = None,
        **values: Any,
    ) -> None:
        chosen = {} if preset is None else self._preset(preset)
        chosen |= {} if params is None else self._from_params(params)
        chosen |= {} if initial is None else self._from_initial(initial)
        chosen = self._checked(chosen | values)
        self._esm, self._css = self._script("notebook"), _javascript.stylesheet(self._kind)
        solutions = {} if _edits.refusal(self._needs) else self._solve()
        super().__init__(**chosen, _solutions=solutions, _start=self._defaults() | chosen)

    @property
    def parameters(self) -> Parameters:
        """The present rates, ready for `hivlib.simulate`. Assign to it to move the sliders."""
        return Parameters(**{k: v for k, v in self._values().items() if k in vars(Parameters())})

    @parameters.setter
    def parameters(self, params: Parameters) -> None:
        self._assign(self._from_params(params))

    @property
    def initial(self) -> State:
        """The populations on day 0. Assign to it to move the sliders."""
        values = self._values()
        return State(**{name: values[f"{name}0"] for name in State._fields if f"{name}0" in values})

    @initial.setter
    def initial(self, initial: State) -> None:
        self._assign(self._from_initial(initial))

    @property
    def treatment(self) -> Any:
        """The present treatment, ready for `hivlib.simulate`."""
        return getattr(self, "u1", 0.0), getattr(self, "u2", 0.0)

    def choose(self, preset: str) -> None:
        """Apply a preset, as its button does. Menus and tick boxes stay as they are."""
        self._assign(self._preset(preset))

    def reset(self) -> None:
        """Return to the values that the explorer was made with."""
        self._assign(self._start)

    @classmethod
    def _controls(cls) -> dict[str, Control]:
        return {k: trait for k, trait in cls.class_traits().items() if isinstance(trait, Control)}

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        return {name: control.default_value for name, control in cls._controls().items()}

    @classmethod
    def _script(cls, host: str) -> str:
        if refusal := _edits.refusal(cls._needs):
            return _javascript.notice(cls._kind, host, refusal)
        return _javascript.script(cls._kind, host, cls._module)

    @classmethod
    def _module(cls, name: str) -> str:
        return _javascript.source(name, cls._spec, cls._derive)

    @classmethod
    def _spec(cls) -> dict[str, Any]:
        return {
            "kind": cls._kind,
            "title": cls._title,
            "edited": _edits.is_edited(),
            "controls": {key: control.spec for key, control in cls._controls().items()},
            "groups": {title: names.split() for title, names in cls._groups.items()},
            "presets": [[label, cls._preset(key)] for key, (label, _) in cls._presets.items()],
            "paper": {"rates": vars(Parameters()), "initial": State()},
            "meanings": dict(MEANINGS),
            "units": dict(UNITS),
        }

    @classmethod
    def _derive(cls) -> _javascript.Formulas:
        """Return any formulas of its own, which its script imports from derived.js."""
        return {}

    @classmethod
    def _preset(cls, name: str) -> dict[str, Any]:
        if not isinstance(name, str) or name not in cls._presets:
            raise ValueError(_checks.unknown("preset", name, cls._presets))
        numbers = {k: v for k, v in cls._defaults().items() if isinstance(v, float | tuple)}
        return numbers | cls._presets[name][1]

    def _from_params(self, params: Parameters) -> dict[str, float]:
        return self._movable(vars(_checks.instance("params", params, Parameters)), "lam", "rates")

    def _from_initial(self, initial: State) -> dict[str, float]:
        starts = {
            f"{name}0": value
            for name, value in _checks.state("initial", initial, State)._asdict().items()
        }
        return self._movable(starts, "x0", "start")

    def _movable(self, values: dict[str, float], sample: str, what: str) -> dict[str, float]:
        if sample not in self._controls():
            raise TypeError(f"{type(self).__name__} has no {what} to set. Use InfectionExplorer.")
        return values

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._controls()}

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        controls: dict[str, Any] = self._controls()
        if unknown := [name for name in values if name not in controls]:
            raise TypeError(_checks.unknown("control", unknown[0], controls))
        return {name: controls[name].validate(self, value) for name, value in values.items()}

    def _assign(self, values: dict[str, Any]) -> None:
        """Set every value or none, in one message, so that the browser draws once."""
        with self.hold_sync():
            for name, value in self._checked(values).items():
                setattr(self, name, value)

    def _solve(self) -> dict[str, Any]:
        """Return whatever Python must compute for the script."""
        return {}

    def _draw(self, figure: Figure) -> None:
        """Draw the picture that stands in for the explorer in print and with scripts off."""
        raise NotImplementedError

    def _page_form(self) -> str:
        defaults = self._defaults()
        changes = {name: v for name, v in self._values().items() if v != defaults[name]}
        refusal = _edits.refusal(self._needs)
        draw = partial(_pictures.words, text=refusal) if refusal else self._draw
        return Form(
            kind=self._kind,
            start=_javascript.to_json(changes),
            picture=_pictures.png(draw),
            alt=refusal or self._alt,
            solutions=_javascript.to_json(self._solutions),
            script=self._script("page"),
        ).html()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"
