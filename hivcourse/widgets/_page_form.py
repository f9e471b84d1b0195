"""How a widget is displayed: live where there is a kernel, and as HTML where there is none."""

from typing import Any

_VIEW = "application/vnd.jupyter.widget-view+json"


class WithPageForm:
    """A base to list before a widget's class, which adds `_page_form` to what it displays."""

    model_id: str
    # ipywidgets 7 displays itself by this method, and IPython would then ask for nothing else.
    _ipython_display_ = None

    def _page_form(self) -> str:
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        data = {"text/plain": repr(self), _VIEW: view}
        metadata = {}
        if inherited := getattr(super(), "_repr_mimebundle_", None):
            bundle = inherited(**options)
            if isinstance(bundle, tuple):  # anywidget's metadata tells Colab how to show it
                data, metadata = bundle
        return {**data, "text/html": self._page_form()}, metadata
