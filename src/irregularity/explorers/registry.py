"""The registry of explorers, which the papers' figures, the tests and the benchmarks read.

The decorator `register_explorer` adds an explorer to it.
"""

import functools
import importlib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ParamSpec

from irregularity.experiments import PAPERS
from irregularity.explorers.docstrings import complete_docstring
from irregularity.runtime import checks
from irregularity.widgets.scene import Scene

if TYPE_CHECKING:
    from irregularity.widgets.explorer import Explorer

MODULES = (
    *(f"general.{name}" for name in ("cube", "templates", "own_data", "groups", "measures")),
    *(f"{paper}.scenes" for paper in PAPERS),
    *(f"teaching.{name}" for name in ("heartbeats", "pairs", "cobweb", "markov")),
)
Arguments = ParamSpec("Arguments")
DataLoader = Callable[[bool], Any]  # loads a recording, or simulates one if passed True


@dataclass(frozen=True)
class ExplorerSpec:
    """A registered explorer, with everything that is needed to build an example of it."""

    build_scene: Callable[..., Scene]  # takes the explorer's arguments, and builds no widgets
    slider: str  # the name of the control that best demonstrates the explorer
    data: DataLoader | None
    paper: str | None  # a key of PAPERS, if it belongs to a paper

    def example(
        self, seed: int = 0, *, simulated: bool = False, data: DataLoader | None = None
    ) -> Scene:
        """Build the scene for the example data, or for simulated data in their place."""
        parameters = inspect.signature(self.build_scene).parameters
        load = data or self.data
        args = [load(simulated)] if load else []
        options = {"seed": seed, "simulated": simulated}
        kwargs = {name: value for name, value in options.items() if name in parameters}
        scene = self.build_scene(*args, **kwargs)
        return replace(scene, main_slider=self.slider)


def register_explorer(
    slider: str, *, data: DataLoader | None = None, paper: str | None = None
) -> Callable[[Callable[Arguments, Scene]], Callable[Arguments, "Explorer"]]:
    """Return a decorator that registers a `Scene` function and makes it return an `Explorer`.

    ``slider`` names the main control, ``data`` loads the explorer's example data, and ``paper`` is
    a key of `PAPERS`. The decorator also completes the docstring, and makes a misspelt keyword
    raise a helpful error.
    """

    def decorate(describe: Callable[Arguments, Scene]) -> Callable[Arguments, "Explorer"]:
        complete_docstring(describe, paper)
        describe = checks.explain_keywords(describe)

        @functools.wraps(describe)
        def make_explorer(*args: Arguments.args, **kwargs: Arguments.kwargs) -> "Explorer":
            from irregularity.widgets.explorer import Explorer  # loads ipywidgets

            return Explorer(replace(describe(*args, **kwargs), main_slider=slider))

        vars(make_explorer).update(
            spec=ExplorerSpec(describe, slider, data, paper),
            __signature__=inspect.signature(describe).replace(return_annotation="Explorer"),
        )
        return make_explorer

    return decorate


def _public_functions() -> Iterator[tuple[str, Any]]:
    """Yield each explorer's name and public function, importing each module when it is reached."""
    for module in MODULES:
        for name, value in list(vars(importlib.import_module(f"{__package__}.{module}")).items()):
            if inspect.isfunction(value) and hasattr(value, "spec"):
                yield name, value


def explorers() -> dict[str, ExplorerSpec]:
    """Return the specification of every explorer, by name."""
    return {name: function.spec for name, function in _public_functions()}
