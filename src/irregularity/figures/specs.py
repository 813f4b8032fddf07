"""What defines a figure of a paper: its results, its layout and its caption."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr

from irregularity.explorers.registry import DataLoader
from irregularity.plots import captions
from irregularity.plots.layout import Page, Tab
from irregularity.plots.table import Table
from irregularity.runtime import reliability
from irregularity.widgets.scene import Drawn, Scene


class PaperTable(NamedTuple):
    """A table of a paper, as numbers for a CSV file and as text for print."""

    values: pd.DataFrame
    text: Table


class Omission(NamedTuple):
    """A figure of a paper for which we have no counterpart."""

    place: str
    title: str
    reason: str


class ResultLayout(NamedTuple):
    """The figure that `irregularity.plot` draws for the result of an experiment."""

    dims: Mapping[str, tuple[str, ...]]  # the variables that it needs, with their dimensions
    heading: str
    layout: Callable[[xr.Dataset], Tab]

    def matches(self, result: xr.Dataset) -> bool:
        """Return whether a result has the variables that the layout needs."""
        return all(name in result and result[name].dims == dims for name, dims in self.dims.items())


@dataclass(frozen=True)
class PaperFigure:
    """A figure or table of the report.

    Attributes
    ----------
    name : str
        The part of its id that follows the paper's name.
    place : str
        Its number or section in the paper, or "" if it illustrates no particular one.
    title : str
        A short description.
    caption : str
        A caption in plain text that describes each panel. It quotes no computed value.
    differences : str
        How it differs from the paper's figure or table. It is "" if the paper has none.
    explorer : callable, optional
        The explorer that is its live version, and whose results it draws.
    controls : mapping
        The values of that explorer's controls.
    data : callable, optional
        Replaces that explorer's example data.
    compute : callable, optional
        Takes the seed and whether to simulate the recordings, and returns further results by name.
    layout : callable, optional
        Draws new panels, and returns their `Tab`. It receives the results that its parameters
        name, and the explorer's drawn figure if one is named ``figure``. Without a layout, the
        table is drawn if there is one, and otherwise the explorer's first tab.
    table : callable, optional
        Receives results as ``layout`` does, and returns a `PaperTable`.
    """

    name: str
    place: str
    title: str
    caption: str
    differences: str = ""
    explorer: Any = None
    controls: Mapping[str, Any] = field(default_factory=dict)
    data: DataLoader | None = None
    compute: Callable[[int, bool], dict[str, Any]] | None = None
    layout: Callable[..., Tab] | None = None
    table: Callable[..., PaperTable] | None = None

    @property
    def heading(self) -> str:
        """The title, preceded by the place in the paper if there is one."""
        return f"{self.place}: {self.title}" if self.place else self.title

    @property
    def full_caption(self) -> str:
        """The caption, followed by what differs from the original."""
        return f"{self.caption} {self.differences}".strip()

    def scene(self, seed: int, simulated: bool = False) -> Scene:
        """Build the scene of the live version."""
        scene: Scene = self.explorer.spec.example(seed, simulated=simulated, data=self.data)
        return scene


class ComputedFigure:
    """The results of a `PaperFigure`. Any live version has been drawn on ``scene``."""

    def __init__(self, spec: PaperFigure, seed: int = 0, simulated: bool = False) -> None:
        self.spec = spec
        self.scene: Scene | None = None
        self.drawn: Drawn | None = None
        self.results: dict[str, Any] = {}
        if spec.explorer:
            self.scene = spec.scene(seed, simulated)
            controls = dict(spec.controls)
            if simulated:
                controls.pop("record", None)  # a stand-in has no record of that name
            self.drawn = self.scene.draw(self.scene.values(**controls))
            self.results |= self.drawn.results
        if spec.compute:
            with reliability.capture_warnings():  # the figure marks undefined values itself
                self.results |= spec.compute(seed, simulated)

    def _arguments(self, function: Callable[..., Any]) -> dict[str, Any]:
        available = self.results | {"figure": self.scene and self.scene.figure}
        return {name: available[name] for name in inspect.signature(function).parameters}

    def table(self) -> PaperTable | None:
        """Return the table, if there is one."""
        return self.spec.table(**self._arguments(self.spec.table)) if self.spec.table else None

    def page(self) -> Page:
        """Draw the panels. This may relabel those of the live version."""
        shown = self.results
        if self.spec.layout:
            arguments = self._arguments(self.spec.layout)
            tab = self.spec.layout(**arguments)
            if "figure" not in arguments:
                shown = arguments
        elif table := self.table():
            tab = Tab("", table=table.text)
        elif self.scene:
            tab = self.scene.figure.tabs[0]
        else:
            raise TypeError("A figure needs a layout, a table or an explorer.")
        for panel in tab.panels:
            panel.finish()
        return Page(tab, footnote=captions.origins(shown.values()), is_lettered=True)
