"""The workbench's preview of one record, in which it is trimmed, cleaned and filtered."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from irregularity.app import entries
from irregularity.app.preview_figure import PreviewFigure
from irregularity.io.read import ReadingWarning, read_series
from irregularity.runtime import reliability
from irregularity.series.cleaning import mark_gaps, mask_artefacts
from irregularity.series.preprocessing import preprocess
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

TITLES = {
    "raw": "The series as read",
    "second": "The second column as read",
    "other": "The second column, trimmed",
    "filtered": "Trimmed, without artefacts",
    "cleaned": "Trimmed, without artefacts, and with jumps as gaps",
    "preprocessed": "The series, preprocessed",
    "other_preprocessed": "The second column, preprocessed",
}
# The results through which each input of an explorer passes, in order.
STAGES = {
    "x": ("raw", "cleaned", "preprocessed"),
    "other": ("second", "other", "other_preprocessed"),
}


class _CallWithWarnings(Call):
    """A call that stores its warnings in the list ``cautions``. A scene would discard them."""

    def __init__(self, cautions: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._cautions = cautions

    def run(self, variables: Mapping[str, Any]) -> Any:
        with reliability.capture_warnings() as captured:
            result = super().run(variables)
        self._cautions[:] = captured
        return result


def _trim_slice(values: Values) -> slice:
    return slice(values.kept[0], values.kept[1] + 1)


def _read(path: Path, column: int, options: dict[str, Any]) -> tuple[xr.DataArray, Call]:
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):  # shown in the caption
        series = read_series(path, column, **options)
    return series, Call(read_series, str(path), column, **options).with_result(series)


def scene(
    path: Path, column: int, other: int | None, options: dict[str, Any], filtering: bool
) -> Scene:
    """Return the scene that previews a column, with a filter if ``filtering`` is true.

    The column ``other`` is trimmed and filtered to match.
    """
    raw, read_call = _read(path, column, options)
    numeric = raw.dtype.kind == "f"
    filtering = filtering and numeric
    read_calls = {"raw": read_call}
    if other is not None:
        second, read_calls["second"] = _read(path, other, options)
        if len(second) != len(raw) or second.dtype.kind != raw.dtype.kind:
            raise ValueError(
                "The two columns must have the same length, and both must hold numbers or both "
                f"symbols. They have {len(raw):,} and {len(second):,} samples. Choose another "
                "second column, or none."
            )
    artefact_controls = {
        name: control if numeric else control.hidden()
        for name, control in entries.ARTEFACT_CONTROLS.items()
    }
    all_controls = {
        "kept": controls.range_slider("trim", 0, len(raw) - 1, "The range of samples to keep"),
        **artefact_controls,
        **(entries.PREPROCESSING_CONTROLS if filtering else {}),
    }

    cautions: list[str] = []

    def plan(values: Values) -> dict[str, Call]:
        if not numeric:
            return read_calls
        trim = _trim_slice(values)
        calls = dict(read_calls)
        if "second" in read_calls:
            calls["other"] = Call(mark_gaps, Ref("second", trim))
        limits = entries.artefact_keywords(values)
        calls["filtered"] = Call(mask_artefacts, Ref("raw", trim), **limits)
        calls["cleaned"] = Call(mark_gaps, Ref("filtered"))
        if filtering and (steps := entries.preprocessing_keywords(values)):
            calls["preprocessed"] = _CallWithWarnings(cautions, preprocess, Ref("cleaned"), **steps)
            if "other" in calls:
                calls["other_preprocessed"] = Call(preprocess, Ref("other"), **steps)
        return calls

    return Scene(
        PreviewFigure(raw, filtering),
        all_controls,
        plan,
        view=lambda values: {"kept": _trim_slice(values), "cautions": [*cautions]},
        question="Which samples should count?",
        titles=TITLES,
    )


def analysis_inputs(results: dict[str, Any], kept: tuple[int, int]) -> dict[str, tuple[Any, str]]:
    """Return the series ``x`` and any ``other``, each with its name in the preview's code."""
    inputs = {}
    part = slice(kept[0], kept[1] + 1)
    for name, (raw, *stages) in STAGES.items():
        if done := [stage for stage in stages if stage in results]:
            inputs[name] = results[done[-1]], done[-1]
        elif raw in results:  # symbols are only trimmed
            inputs[name] = results[raw][part], repr(Ref(raw, part))
    return inputs
