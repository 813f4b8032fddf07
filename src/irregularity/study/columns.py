"""The measures of a table, with their settings and the columns that they fill."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from irregularity.engine.description import Measure
from irregularity.engine.evaluation import prepare_analysis, run_analysis
from irregularity.engine.registry import MeasureLike, resolve_measures
from irregularity.engine.settings import DEFAULT_R_SD, Settings
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Series

ROW_SUMMARY = ("epoch", "start", "n", "mean", "sd")  # a table's labels come before these columns
BOOKKEEPING = ("record", "group", "subject", "channel", *ROW_SUMMARY, "dropped", "note")
# These settings do not apply to a single row of a table.
WINDOW_SETTINGS = ("window", "step", "align", "sd", "dim", "nan_policy")


def leading_labels(headings: Sequence[Any]) -> list[Any] | None:
    """Return the columns of labels if these are the headings of a table from `tabulate`."""
    names = list(headings)
    start = names.index("epoch") if "epoch" in names else 0
    return names[:start] if tuple(names[start : start + len(ROW_SUMMARY)]) == ROW_SUMMARY else None


def table_settings(measure: Measure) -> list[str]:
    """List the settings that a measure accepts in a table."""
    names = list(measure.defaults)
    if measure.takes("r"):
        names.append("r_sd")
    return [name for name in dict.fromkeys(names) if name not in WINDOW_SETTINGS]


class ConfiguredMeasure(NamedTuple):
    """A measure with its validated settings."""

    measure: Measure
    settings: Settings

    def _scales(self) -> list[int]:
        return self.settings.options["scales"].tolist() if self.measure.by_scale else []

    def _axes(self) -> dict[str, tuple[list[Any], bool]]:
        """Return the values of m and of the tolerance, and whether each was passed as a list."""
        settings = self.settings
        axes = {}
        if self.measure.takes("m"):
            axes["m"] = settings.m.values.tolist(), settings.m.listed
        if self.measure.takes("r"):
            tolerances = (
                (settings.r.values.tolist(), settings.r.listed)
                if settings.r
                else ([DEFAULT_R_SD], False)
            )
            axes["r_sd" if settings.relative else "r"] = tolerances
        return axes

    def columns(self, series_units: str = "") -> dict[str, dict[str, Any]]:
        """Return the name and description of each column, in the order of `values`."""
        measure, axes = self.measure, self._axes()
        columns = {}
        shared = {"measure": measure.name, "units": measure.units_with(self.settings, series_units)}
        for cell in itertools.product(*(values for values, _ in axes.values())):
            parameters = dict(zip(axes, cell, strict=True))
            varied = {key: value for key, value in parameters.items() if axes[key][1]}
            name = measure.name + "".join(f"_{key[0]}{value:.12g}" for key, value in varied.items())
            label = measure.short_title + "".join(
                f", {key[0]} = {value:g}" for key, value in varied.items()
            )
            mean = ", mean over scales" if len(self._scales()) > 1 else ""
            columns[name] = shared | parameters | {"label": label + mean}
            for scale in self._scales():
                of_scale = {"label": f"{label}, scale {scale}", "scale": scale}
                columns[f"{name}_scale{scale}"] = shared | parameters | of_scale
        return columns

    def values(self, inputs: list[Series]) -> FloatArray:
        """Compute the values of one row."""
        analysis = prepare_analysis(self.measure, self.settings, *inputs)
        values = run_analysis(self.measure, analysis)[1][self.measure.name]
        if len(values) > 1:
            raise ValueError(
                f"The record has {len(values)} channels, but a row holds only one. Select a "
                "channel, or pass `channels='all'` for a row for each."
            )
        if self.measure.by_scale:
            with np.errstate(invalid="ignore"):
                values = np.concatenate([values.mean(-1, keepdims=True), values], axis=-1)
        return values.ravel()


def configure_measures(
    measures: MeasureLike | Iterable[MeasureLike] | Mapping[MeasureLike, Mapping[str, Any]],
    shared: Mapping[str, Any],
) -> list[ConfiguredMeasure]:
    """Combine the shared settings with each measure's specific ones, which take precedence."""
    resolved = resolve_measures(measures)
    per_measure = [*measures.values()] if isinstance(measures, Mapping) else [{}] * len(resolved)
    for measure, overrides in zip(resolved, per_measure, strict=True):
        if not isinstance(overrides, Mapping):
            raise ValueError(
                f"`measures` has {overrides!r} for {measure.name}. Pass a dict of settings instead."
            )
    resolved = [
        measure.for_options({**shared, **overrides})
        for measure, overrides in zip(resolved, per_measure, strict=True)
    ]
    for name in shared:
        if not any(name in table_settings(measure) for measure in resolved):
            titles = " or ".join(measure.short_title for measure in resolved)
            raise ValueError(
                f"`{name}` does not apply to {titles}. Remove it, or add a measure that uses it."
            )
    configured = []
    for measure, overrides in zip(resolved, per_measure, strict=True):
        if measure.name in BOOKKEEPING:
            raise ValueError(
                f"The table already has a column named {measure.name!r}. Rename your function."
            )
        checks.keywords(measure.name, overrides, table_settings(measure))
        overridden = ("r", "r_sd") if {"r", "r_sd"} & set(overrides) else ()
        inherited = {name: value for name, value in shared.items() if name not in overridden}
        configured.append(
            ConfiguredMeasure(
                measure, measure.parse({**inherited, **overrides, "nan_policy": "omit"})
            )
        )
    return configured
