"""The explorer that compares groups of records."""

from __future__ import annotations

from typing import Any

import numpy as np

from irregularity.engine.registry import MeasureLike
from irregularity.engine.settings import DEFAULT_R_SD
from irregularity.explorers import examples
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.explorers.registry import register_explorer
from irregularity.plots.groups import EffectFigure
from irregularity.runtime import checks
from irregularity.series.intake import Series
from irregularity.study.protocol import PREPARATION_OPTIONS, READING_OPTIONS, Protocol
from irregularity.study.records import records_by_name, source_of
from irregularity.study.robustness import sweep_groups
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

M_VALUES = (1, 2, 3, 4)
R_FACTORS = (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5)  # multiples of the initial tolerance
TABLE_OPTIONS = (*PREPARATION_OPTIONS, *READING_OPTIONS, "paired", "client")


def _holds_symbols(records: Any, options: dict[str, Any]) -> bool:
    """Return whether the first readable record is a series of symbols."""
    sources = records_by_name(records)
    protocol = Protocol.from_arguments(
        len, {name: option for name, option in options.items() if name in READING_OPTIONS}
    )
    for name in sources:
        if attrs := protocol.apply(source_of(sources[name])).attrs:
            return bool(attrs.get("symbols"))
    return False


@register_explorer("r", data=examples.two_cohorts)
def between_groups(
    records: Any,
    groups: Any = "{group}/*",
    *,
    measure: MeasureLike = "sampen",
    m: int = 2,
    r: float | None = None,
    r_sd: float | None = None,
    **options: Any,
) -> Scene:
    """Map the difference in entropy between groups of records over m and r.

    The figure also shows the difference in the standard deviation, for comparison. A finding
    that holds across the map is robust. Picking the best cell afterwards invalidates its
    p-value.

    Parameters
    ----------
    records : mapping, list of paths, or path
        The records: a mapping from names to series, paths or functions that load a series; a
        list of files; or a folder or zip archive. A file's record is named by its relative
        path, without the suffix.
    groups : str, list, mapping, path or callable, default ``"{group}/*"``
        How records are assigned to groups: a pattern for their names, a list of words to find
        in their names, a mapping or function from name to group, or a spreadsheet with the
        columns record and group. By default, a record's group is the folder in its name.
    %(measure)s
    m : int, default 2
        Initial embedding dimension (template length).
    r : float, optional
        Initial tolerance, in the units of the series. Pass either `r` or `r_sd`. The map runs
        from half the initial tolerance to 2.5 times it.
    r_sd : float, optional
        Initial tolerance, as a fraction of the standard deviation. If neither `r` nor `r_sd` is
        given, ``r_sd=0.2`` is used.
    **options
        Other arguments of `sweep_groups`: ``paired``, the options for reading and preparing the
        records (such as ``column`` and ``epoch``), and the settings of the measure.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``measure``: the measure.
        - ``m``: the embedding dimension of the selected cell.
        - ``r``: the tolerance of the selected cell.
        - ``min_matches``, ``order``, ``classes``, ``normalize``, ``bins``, ``n``, ``kmax``,
          ``normalized``, ``scales``, ``composite``, ``refined``, ``weighted``,
          ``multiscale_of``: the options of particular measures, which are described with those
          measures. The last is the argument ``measure`` of `multiscale_entropy`.

        Its result is:

        - ``effects``: the effect size, its confidence interval and the p-value at each m and r.

    See Also
    --------
    sweep_groups : Compute the result.
    compare_groups : Compare groups at one setting.
    """
    if r is not None and r_sd is not None:
        raise ValueError(
            "`r` and `r_sd` are both given. Pass only one, as each sets the tolerance."
        )
    if r is not None:
        keyword, tolerance = "r", r
    else:
        keyword, tolerance = "r_sd", DEFAULT_R_SD if r_sd is None else r_sd
    m = checks.integer("m", m, 0)
    initial_r = float(f"{checks.non_negative(keyword, tolerance):.6g}")
    m_values = sorted({*M_VALUES, m})
    r_values = sorted({float(f"{initial_r * factor:.6g}") for factor in R_FACTORS})
    symbolic = _holds_symbols(records, options)
    other = options.pop("other", None)
    inputs = {"records": records}

    def as_argument(name: str, value: Any) -> Any:
        """Return a value that can be printed as code, or else a reference to it."""
        if value is None or isinstance(value, str | int | float | list | tuple):
            return value
        inputs[name] = value
        return Ref(name)

    fixed = {name: as_argument(name, option) for name, option in options.items()}
    table_options = {name: fixed.pop(name) for name in TABLE_OPTIONS if name in fixed}
    groups_argument = as_argument("groups", groups)
    other_argument = as_argument("other", other)
    # The menu needs a series only to know whether it holds symbols.
    placeholder = Series("records", np.empty((1, 0)), alphabet=() if symbolic else None)
    menu = MeasureMenu(placeholder, measure, fixed, other is not None)
    matches_exactly = symbolic or "symbols" in fixed
    measure_settings = {name for candidate in menu.measures.values() for name in candidate.defaults}
    checks.keywords("between_groups", fixed, [*TABLE_OPTIONS, *sorted(measure_settings)])
    r_slider = controls.selection_slider(
        "r (SD)" if r is None else "r", initial_r, r_values, "Tolerance"
    )
    control_specs = {
        "measure": menu.dropdown("measure"),
        "m": menu.show_if_used("m", controls.selection_slider("m", m, m_values, "Template length")),
        "r": r_slider.hidden() if matches_exactly else menu.show_if_used("r", r_slider),
        **menu.option_controls(),
    }

    def sweep_axes(values: Values) -> dict[str, list[Any]]:
        chosen = menu.selected_measure(values)
        chosen = chosen.for_options(menu.settings(values, chosen))
        axes: dict[str, list[Any]] = {}
        if chosen.takes("m"):
            axes["m"] = [length for length in m_values if length >= chosen.min_m]
        if chosen.takes("r") and not matches_exactly:
            axes[keyword] = r_values
        return axes

    def plan(values: Values) -> dict[str, Call]:
        chosen = menu.selected_measure(values)
        settings = menu.settings(values, chosen)
        if chosen.inputs != "one":
            settings["other"] = other_argument
        if "measure" in settings:  # sweep_groups has an argument of that name
            settings[chosen.options["measure"].alias] = settings.pop("measure")
        arguments = sweep_axes(values) | settings | table_options
        return {
            "effects": Call(
                sweep_groups,
                Ref("records"),
                groups_argument,
                menu.call_argument(chosen),
                **arguments,
            )
        }

    def select_cell(values: Values, x: float, y: float) -> dict[str, Any]:
        cell = {}
        for name, axis in sweep_axes(values).items():
            control, position = ("m", x) if name == "m" else ("r", y)
            cell[control] = axis[int(np.clip(round(position), 0, len(axis) - 1))]
        return cell

    figure = EffectFigure()
    return Scene(
        figure,
        control_specs,
        plan,
        inputs | menu.inputs,
        lambda values: {"m": values.m, "r": values.r},
        {figure.map.on_tap: select_cell},
        question="Do the groups differ, or only at one lucky setting?",
        primary_controls=("measure", "m", "r"),
        titles={"effects": "The effects over m and r"},
    )
