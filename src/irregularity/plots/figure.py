"""A figure: panels arranged in one or more tabs, with a caption."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from bokeh.models import Column

from irregularity.plots import captions
from irregularity.plots.layer import assign
from irregularity.plots.layout import Page, Tab


class Figure(ABC):
    """The base class of figures. A subclass creates its panels, and implements `draw`."""

    _constructor_arguments: tuple[tuple[Any, ...], dict[str, Any]]

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        """Store the constructor's arguments, which `clone` needs."""
        figure = super().__new__(cls)
        figure._constructor_arguments = args, kwargs
        return figure

    def __init__(self, *parts: Any, widths: Sequence[int] = ()) -> None:
        """Lay out the `Tab` objects in ``parts``, or the rows of panels of a single tab."""
        self.tabs = list(parts) if isinstance(parts[0], Tab) else [Tab("", *parts, widths=widths)]
        # `draw` passes the library's warnings through this. See app/wording.py.
        self.reword: Callable[[str], str] = lambda message: message
        self._origin = ""
        self._panels = [panel for tab in self.tabs for panel in tab.panels]
        self._layout: Any = None

    @property
    def layout(self) -> Any:
        """The bokeh column of all the tabs, which is built on first use."""
        if self._layout is None:
            self._layout = Column(
                children=[tab.layout for tab in self.tabs],
                sizing_mode="stretch_width",
                styles={"background": "white"},
                tags=[self._origin],  # for svg_export.js
            )
        return self._layout

    def clone(self) -> Self:
        """Return a new, undrawn figure with the same constructor arguments."""
        args, kwargs = self._constructor_arguments
        return type(self)(*args, **kwargs)

    @contextmanager
    def first_tab_only(self) -> Iterator[None]:
        """Within this context, leave the layers of all tabs but the first unchanged."""
        other_panels = [panel for tab in self.tabs[1:] for panel in tab.panels]
        for panel in other_panels:
            panel.frozen = True
        try:
            yield
        finally:
            for panel in other_panels:
                panel.frozen = False

    @abstractmethod
    def draw(self, *args: Any, **kwargs: Any) -> str:
        """Draw the results on the panels, and return the caption as HTML."""

    def show(self, **results: Any) -> str:
        """Redraw in place, and return the caption. Credit the data, or label them as simulated."""
        attrs = captions.merged_attrs(results.values())
        for panel in self._panels:
            panel.begin()
        caption = self.draw(**results)
        for tab in self.tabs:
            for panel in tab.panels:
                panel.finish("simulated" in attrs and panel is tab.panels[0])
        self._origin = captions.origin(attrs)
        if self._layout is not None:
            assign(self._layout, tags=[self._origin])
        return captions.join(caption, captions.provenance(attrs))

    def page(self, tab: int = 0) -> Page:
        """Return one tab of the last drawing, for matplotlib to draw."""
        return Page(self.tabs[tab], footnote=self._origin)
